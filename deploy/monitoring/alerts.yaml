# Prometheus rules. Load them with `rule_files`, or as the `spec` of a PrometheusRule.
groups:
  - name: sidesway
    rules:
      - alert: SideswayNoReadyReplica
        expr: (max(sidesway_ready) or vector(0)) == 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: No replica has a worker with the engine loaded. Read the servers' logs, and Dask's if it is used.
      - alert: SideswayInternalErrors
        expr: sum(increase(sidesway_calls_total{code="INTERNAL"}[15m])) > 0
        labels: {severity: warning}
        annotations:
          summary: A call met a fault in the server. The log has its traceback, under the request id.
      - alert: SideswayRunsFailing
        expr: sum(rate(sidesway_runs_total{outcome="failed"}[15m])) / sum(rate(sidesway_runs_total[15m])) > 0.01
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Over 1 % of runs fail, even on their retry. Check the workers' memory and the time limit of a run.
      - alert: SideswayTurningCallersAway
        expr: sum(rate(sidesway_calls_total{code="RESOURCE_EXHAUSTED"}[5m])) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: The queue has been full for 15 minutes. Add replicas or workers.
      - alert: SideswayShortCallsWaiting
        expr: max(sidesway_queue_depth{kind="call"}) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: Short calls have been waiting for a worker for 15 minutes. Add replicas or workers.
      - alert: SideswayStoreFailing
        expr: sum(rate(sidesway_store_errors_total[10m])) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: The run store is damaged or unreachable. Results are unharmed, but resumed streams repeat their runs.
      - alert: SideswayCredentialsRefused
        expr: sum(rate(sidesway_calls_total{code="UNAUTHENTICATED"}[5m])) > 1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Callers keep sending a missing or wrong token.
      - alert: SideswayBadTokenFile
        expr: max(sidesway_bad_token_lines) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: The token file has a line that is ignored. The log says which.
