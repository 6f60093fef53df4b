# Has Kustomize rename a variable that holds just the name of a Service, when `namePrefix` renames that Service.
nameReference:
  - kind: Service
    version: v1
    fieldSpecs:
      - {kind: Deployment, path: spec/template/spec/containers/env/value}
      - {kind: Job, path: spec/template/spec/containers/env/value}
