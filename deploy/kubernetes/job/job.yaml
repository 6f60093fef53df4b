# Assesses each frames/NAME.yaml on the volume, with records/ and hazard.csv, into results/NAME. A pod that replaces a
# lost one passes over the frames that are done, and the server's store spares it the runs that had finished.
apiVersion: batch/v1
kind: Job
metadata:
  name: sidesway-assess
spec:
  backoffLimit: 3
  podFailurePolicy:
    rules:
      # An eviction is no fault of the Job's, and does not use up a try.
      - action: Ignore
        onPodConditions: [{type: DisruptionTarget, status: "True"}]
  template:
    metadata:
      # Not app.kubernetes.io/name: sidesway, which would admit it to Redis and Dask.
      labels: {app.kubernetes.io/name: sidesway-assess, sidesway-client: "true"}
    spec:
      restartPolicy: Never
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
        - name: assess
          image: sidesway:0.2.0
          workingDir: /mnt/study
          command:
            - sh
            - -c
            - |
              mkdir -p results
              status=0
              for frame in frames/*.yaml; do
                name=${frame#frames/}
                out=results/${name%.yaml}
                [ -e "$out.done" ] && continue
                sidesway assess "$frame" records --hazard hazard.csv --out "$out" --force && touch "$out.done" || status=1
              done
              exit $status
          env:
            - {name: SERVER_SERVICE, value: sidesway}
            - {name: SIDESWAY_SERVER, value: "$(SERVER_SERVICE):50051"}
            - {name: SIDESWAY_TOKEN_FILE, value: /etc/sidesway/job/token}
            - {name: SIDESWAY_CA_FILE, value: /etc/sidesway/job/ca.crt}
          resources:
            requests: {cpu: 500m, memory: 1Gi}
            limits: {memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: study, mountPath: /mnt/study}
            - {name: credentials, mountPath: /etc/sidesway/job, readOnly: true}
            - {name: scratch, mountPath: /tmp}
      volumes:
        - {name: study, persistentVolumeClaim: {claimName: sidesway-study}}
        - {name: credentials, secret: {secretName: sidesway-job}}
        - {name: scratch, emptyDir: {sizeLimit: 1Gi}}
