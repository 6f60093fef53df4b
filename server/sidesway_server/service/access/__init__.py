"""Who may call, and how much: TLS, tokens, the names of callers, and admission."""
