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
            # First, since a variable can refer only to those before it.
            - {name: REDIS_SERVICE, value: sidesway-redis}
            - name: REDIS_PASSWORD
              valueFrom:
                secretKeyRef: {name: sidesway-redis, key: password}
            - {name: SIDESWAY_STORE, value: "redis://:$(REDIS_PASSWORD)@$(REDIS_SERVICE):6379/0"}
