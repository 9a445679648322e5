# One worker for every two jobs that wait or run, and none while there are none. Running jobs count
# so that a worker is not scaled away from under its job.
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: alphasim-worker
spec:
  scaleTargetRef: {name: alphasim-worker}
  minReplicaCount: 0
  maxReplicaCount: 20
  pollingInterval: 5
  triggers:
    - type: postgresql
      metadata:
        query: SELECT count(*) FROM jobs WHERE status IN ('queued', 'running')
        targetQueryValue: "2"
      authenticationRef: {name: alphasim-database}
---
apiVersion: keda.sh/v1alpha1
kind: TriggerAuthentication
metadata:
  name: alphasim-database
spec:
  secretTargetRef:
    - {parameter: connection, name: alphasim, key: ALPHASIM_DATABASE}
