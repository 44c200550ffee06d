# Three seeds on different machines, any one of which may die, sharing a PostgreSQL database that you provide.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../../base
images:
  - {name: actorgeo, newName: actorgeo, newTag: 0.2.0}
configMapGenerator:
  - name: actorgeo-cluster
    literals:
      - SEEDS=actorgeo-seed-0.actorgeo-seeds:7300,actorgeo-seed-1.actorgeo-seeds:7300,actorgeo-seed-2.actorgeo-seeds:7300
patches:
  - patch: |
      apiVersion: apps/v1
      kind: StatefulSet
      metadata:
        name: actorgeo-seed
      spec:
        replicas: 3
        template:
          spec:
            affinity:
              podAntiAffinity:
                preferredDuringSchedulingIgnoredDuringExecution:
                  - weight: 100
                    podAffinityTerm:
                      topologyKey: kubernetes.io/hostname
                      labelSelector:
                        matchLabels: {app.kubernetes.io/name: actorgeo, app.kubernetes.io/component: seed}
            containers:
              - name: seed
                env:
                  - name: ACTORGEO_STORE
                    valueFrom: {secretKeyRef: {name: actorgeo-store, key: connection}}
