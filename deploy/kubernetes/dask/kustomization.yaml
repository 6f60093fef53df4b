# The runs execute on a Dask cluster. Needs the Secrets of the `redis` overlay.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../redis
  - scheduler.yaml
  - workers.yaml
patches:
  - path: server.yaml
