# PostgreSQL, the bucket, KEDA and the secret `alphasim` must exist. See docs/guides/deploy.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [api.yaml, worker.yaml, scaling.yaml]
images:
  - name: alphasim
    newName: registry.example/alphasim
    newTag: 0.1.0
