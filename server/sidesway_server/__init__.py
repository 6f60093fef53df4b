"""The server. Each package imports only those after it: service, procedures, workers, engine, model, formulas."""
