apiVersion: apps/v1
kind: Deployment
metadata:
  name: sidesway
spec:
  template:
    spec:
      containers:
        - name: server
          env:
            - {name: DASK_SERVICE, value: sidesway-dask}
            - {name: SIDESWAY_DASK, value: "tcp://$(DASK_SERVICE):8786"}
          resources:
            requests: {cpu: "1", memory: 3Gi}
            limits: {cpu: "2", memory: 3Gi}
