apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: sidesway
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: sidesway, app.kubernetes.io/component: server}
  podMetricsEndpoints:
    - port: metrics
