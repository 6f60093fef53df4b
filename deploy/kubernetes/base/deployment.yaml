apiVersion: apps/v1
kind: Deployment
metadata:
  name: sidesway
spec:
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  selector:
    matchLabels: {app.kubernetes.io/name: sidesway, app.kubernetes.io/component: server}
  template:
    metadata:
      labels: {app.kubernetes.io/name: sidesway, app.kubernetes.io/component: server}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "9090"}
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
      # Longer than the drain's delay and the drain together.
      terminationGracePeriodSeconds: 75
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/name: sidesway, app.kubernetes.io/component: server}
      containers:
        - name: server
          image: sidesway:0.2.0
          command: [sidesway, serve]
          env:
            - {name: SIDESWAY_HOST, value: 0.0.0.0}
            - {name: SIDESWAY_PORT, value: "50051"}
            # The kubelet's gRPC probes speak no TLS, so they have a port of their own.
            - {name: SIDESWAY_HEALTH_PORT, value: "50052"}
            - {name: SIDESWAY_METRICS_PORT, value: "9090"}
            - {name: SIDESWAY_TOKEN_FILE, value: /etc/sidesway/tokens/tokens}
            - {name: SIDESWAY_TLS_CERT, value: /etc/sidesway/tls/tls.crt}
            - {name: SIDESWAY_TLS_KEY, value: /etc/sidesway/tls/tls.key}
            - {name: SIDESWAY_STORE, value: /tmp/store}
            # Clients look up the Service again when they reconnect, and so find new replicas.
            - {name: SIDESWAY_MAX_CONNECTION_AGE_S, value: "300"}
            - {name: SIDESWAY_DRAIN_DELAY_S, value: "5"}
            - {name: SIDESWAY_DRAIN_S, value: "60"}
          ports:
            - {name: grpc, containerPort: 50051}
            - {name: health, containerPort: 50052}
            - {name: metrics, containerPort: 9090}
          startupProbe:
            grpc: {port: 50052, service: liveness}
            periodSeconds: 2
            failureThreshold: 60
          readinessProbe:
            grpc: {port: 50052}
            periodSeconds: 5
            timeoutSeconds: 5
          livenessProbe:
            grpc: {port: 50052, service: liveness}
            periodSeconds: 20
            timeoutSeconds: 10
          # The CPU limit sets the number of workers. The limit on memory is for the worst case: 1 GiB for each of
          # them and for the spare, and 2 GiB for a full queue.
          resources:
            requests: {cpu: "4", memory: 4Gi}
            limits: {cpu: "4", memory: 7Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tokens, mountPath: /etc/sidesway/tokens, readOnly: true}
            - {name: tls, mountPath: /etc/sidesway/tls, readOnly: true}
            - {name: scratch, mountPath: /tmp}
      volumes:
        - {name: tokens, secret: {secretName: sidesway-tokens}}
        - {name: tls, secret: {secretName: sidesway-tls}}
        - {name: scratch, emptyDir: {sizeLimit: 2Gi}}
