# One seed, with a SQLite store on a volume.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../../base
images:
  - {name: actorgeo, newName: actorgeo, newTag: 0.2.0}
configMapGenerator:
  - name: actorgeo-cluster
    literals:
      - SEEDS=actorgeo-seed-0.actorgeo-seeds:7300
patches:
  - patch: |
      apiVersion: apps/v1
      kind: StatefulSet
      metadata:
        name: actorgeo-seed
      spec:
        template:
          spec:
            containers:
              - name: seed
                env:
                  - {name: ACTORGEO_STORE, value: /var/lib/actorgeo}
                volumeMounts:
                  - {name: store, mountPath: /var/lib/actorgeo}
        volumeClaimTemplates:
          - metadata:
              name: store
            spec:
              accessModes: [ReadWriteOnce]
              resources:
                requests: {storage: 20Gi}
