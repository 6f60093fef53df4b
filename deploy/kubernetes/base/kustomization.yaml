# Needs two Secrets, which are not here: sidesway-tokens (key `tokens`) and sidesway-tls (type kubernetes.io/tls).
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - deployment.yaml
  - service.yaml
  - autoscaler.yaml
  - disruption-budget.yaml
  - network-policy.yaml
configurations:
  - service-names.yaml
