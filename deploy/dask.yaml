# Dask's own monitors cannot see into the engine processes, and at their usual rates they take time from them.
distributed:
  worker:
    profile: {enabled: false}
    memory: {monitor-interval: 2s}
  admin:
    tick: {interval: 500ms}
    system-monitor: {interval: 5s}
