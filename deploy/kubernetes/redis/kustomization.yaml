# The replicas share their finished runs. Also needs the Secret sidesway-redis, with a `password` of letters and digits.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../base
  - redis.yaml
  - network-policy.yaml
patches:
  - path: server.yaml
