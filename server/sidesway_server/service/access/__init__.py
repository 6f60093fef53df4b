"""Who may call, and how much: TLS, tokens and admission."""
