# The three seeds of the postgres overlay, with files and results in a bucket that you provide. Nodes use it directly.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../postgres
configMapGenerator:
  - name: actorgeo-cluster
    behavior: merge
    literals:
      - ACTORGEO_BLOBS=s3://your-bucket/actorgeo
      - AWS_REGION=us-east-1
      # The URL of a server other than Amazon's.
      - ACTORGEO_S3_ENDPOINT=
patches:
  - target: {kind: StatefulSet|Deployment}
    patch: |
      - op: add
        path: /spec/template/spec/containers/0/env/-
        value:
          name: AWS_ACCESS_KEY_ID
          valueFrom: {secretKeyRef: {name: actorgeo-s3, key: key-id}}
      - op: add
        path: /spec/template/spec/containers/0/env/-
        value:
          name: AWS_SECRET_ACCESS_KEY
          valueFrom: {secretKeyRef: {name: actorgeo-s3, key: secret}}
