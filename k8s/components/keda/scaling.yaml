apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: actorgeo-node
spec:
  scaleTargetRef: {name: actorgeo-node}
  minReplicaCount: 0
  maxReplicaCount: 32
  pollingInterval: 5
  # The last node goes this many seconds after the last job.
  cooldownPeriod: 300
  triggers:
    - type: metrics-api
      metadata:
        # KEDA calls from a namespace of its own, so this is the service's full name. Put yours in place of "default".
        url: https://actorgeo.default.svc.cluster.local:7380/api/v1/backlog
        valueLocation: seconds
        # CPU seconds for each node: a minute of its two threads, which is about what a new one takes to start.
        targetValue: "120"
        authMode: bearer
      authenticationRef: {name: actorgeo-api}
---
apiVersion: keda.sh/v1alpha1
kind: TriggerAuthentication
metadata:
  name: actorgeo-api
spec:
  secretTargetRef:
    - {parameter: token, name: actorgeo-api, key: token}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: actorgeo-keda
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: actorgeo, app.kubernetes.io/component: seed}
  policyTypes: [Ingress]
  ingress:
    - from:
        - namespaceSelector:
            matchLabels: {kubernetes.io/metadata.name: keda}
      ports:
        - {protocol: TCP, port: 7380}
