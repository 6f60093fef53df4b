# For a cluster with the Prometheus Operator. List this folder under `components:`, beside any overlay.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources:
  - pod-monitor.yaml
