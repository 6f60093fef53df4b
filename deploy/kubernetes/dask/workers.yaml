apiVersion: apps/v1
kind: Deployment
metadata:
  name: sidesway-worker
spec:
  # A new worker has this long to load the engine before an old one goes.
  minReadySeconds: 20
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 25%}
  selector:
    matchLabels: {app.kubernetes.io/name: sidesway, app.kubernetes.io/component: worker}
  template:
    metadata:
      labels: {app.kubernetes.io/name: sidesway, app.kubernetes.io/component: worker}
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
        - name: worker
          image: sidesway:0.2.0
          # Each thread supervises one engine process: keep their number at the CPU limit.
          command:
            - dask
            - worker
            - tcp://$(DASK_SERVICE):8786
            - --host=$(POD_IP)
            - --nworkers=1
            - --nthreads=4
            - --no-dashboard
            - --dashboard-address=$(POD_IP):8790
          env:
            - {name: DASK_SERVICE, value: sidesway-dask}
            - name: POD_IP
              valueFrom:
                fieldRef: {fieldPath: status.podIP}
          ports:
            - {name: health, containerPort: 8790}
          startupProbe:
            httpGet: {port: 8790, path: /health}
            periodSeconds: 2
            failureThreshold: 60
          readinessProbe:
            httpGet: {port: 8790, path: /health}
            timeoutSeconds: 5
          livenessProbe:
            httpGet: {port: 8790, path: /health}
            periodSeconds: 20
            timeoutSeconds: 10
          # The limit on memory is for the worst case: 1 GiB for each engine process, and 1 GiB for the worker.
          resources:
            requests: {cpu: "4", memory: 2Gi}
            limits: {cpu: "4", memory: 5Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: scratch, mountPath: /tmp}
      volumes:
        - {name: scratch, emptyDir: {sizeLimit: 1Gi}}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: sidesway-worker
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: sidesway-worker}
  minReplicas: 2
  maxReplicas: 50
  metrics:
    # A busy worker uses a whole core, so this is the share of workers that are busy.
    - type: Resource
      resource: {name: cpu, target: {type: Utilization, averageUtilization: 70}}
  behavior:
    scaleDown: {stabilizationWindowSeconds: 600}
