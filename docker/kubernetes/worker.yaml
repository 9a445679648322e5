# scaling.yaml sets the replicas. A pod that is scaled away has ten minutes to finish its job.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: alphasim-worker
spec:
  selector:
    matchLabels: {app: alphasim-worker}
  template:
    metadata:
      labels: {app: alphasim-worker}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "8080"}
    spec:
      terminationGracePeriodSeconds: 615
      automountServiceAccountToken: false
      # The variables that it makes for a service would start with ALPHASIM_ too.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: worker
          image: alphasim
          args:
            - worker
            - --workers=1
            - --kernel-processes=2
            - --spare-processes=0
            - --kernel-memory=3584
            - --grace=600
          envFrom:
            - secretRef: {name: alphasim}
          ports:
            - {name: http, containerPort: 8080}
          startupProbe:
            httpGet: {path: /healthz, port: http}
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            timeoutSeconds: 5
          resources:
            requests: {cpu: "2", memory: 4Gi}
            limits: {memory: 8Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: scratch, mountPath: /data, subPath: data}
            - {name: scratch, mountPath: /tmp, subPath: tmp}
      volumes:
        - name: scratch
          emptyDir: {sizeLimit: 20Gi}
