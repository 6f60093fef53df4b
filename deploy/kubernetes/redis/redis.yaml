# The store only saves work, so it keeps nothing on disk.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: sidesway-redis
spec:
  replicas: 1
  strategy: {type: Recreate}
  selector:
    matchLabels: {app.kubernetes.io/name: sidesway, app.kubernetes.io/component: store}
  template:
    metadata:
      labels: {app.kubernetes.io/name: sidesway, app.kubernetes.io/component: store}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      nodeSelector: {kubernetes.io/arch: amd64}
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: redis
          image: redis:7.2-alpine
          command:
            - redis-server
            - --bind
            - 0.0.0.0
            - --port
            - "6379"
            - --save
            - ""
            - --requirepass
            - $(REDIS_PASSWORD)
          env:
            - name: REDIS_PASSWORD
              valueFrom:
                secretKeyRef: {name: sidesway-redis, key: password}
          ports:
            - {name: redis, containerPort: 6379}
          readinessProbe:
            tcpSocket: {port: 6379}
          # The servers hold the store to 512 MiB.
          resources:
            requests: {cpu: 250m, memory: 1Gi}
            limits: {memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
---
apiVersion: v1
kind: Service
metadata:
  name: sidesway-redis
spec:
  selector: {app.kubernetes.io/name: sidesway, app.kubernetes.io/component: store}
  ports:
    - {name: tcp, port: 6379}
