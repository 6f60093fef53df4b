# An example. Needs the Secret sidesway-job (keys `token` and `ca.crt`) and the PersistentVolumeClaim sidesway-study.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - job.yaml
