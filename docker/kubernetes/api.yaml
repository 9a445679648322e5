# The API runs no jobs. Its kernel process reads models for /v1/models and the like.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: alphasim-api
spec:
  replicas: 2
  selector:
    matchLabels: {app: alphasim-api}
  template:
    metadata:
      labels: {app: alphasim-api}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "8080"}
    spec:
      terminationGracePeriodSeconds: 60
      automountServiceAccountToken: false
      # The variables that it makes for a service would start with ALPHASIM_ too.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: api
          image: alphasim
          args:
            - serve
            - --workers=0
            - --kernel-processes=1
            - --spare-processes=1
            - --kernel-memory=3072
            - --retention=30d
            - --grace=45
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
          lifecycle:
            # Requests still come until the service has heard that the pod is going.
            preStop:
              exec: {command: [sleep, "5"]}
          resources:
            requests: {cpu: 250m, memory: 512Mi}
            limits: {memory: 7Gi}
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
---
apiVersion: v1
kind: Service
metadata:
  name: alphasim
spec:
  selector: {app: alphasim-api}
  ports:
    - {name: http, port: 80, targetPort: http}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: alphasim-api
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: alphasim-api}
