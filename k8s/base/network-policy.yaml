# Remoting and blobs are for members alone. The seeds' API, which has its own token, is for pods labelled as clients.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: actorgeo
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: actorgeo}
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels: {app.kubernetes.io/name: actorgeo}
      ports:
        - {protocol: TCP, port: 7300}
        - {protocol: TCP, port: 7301}
    - from:
        - namespaceSelector: {}
          podSelector:
            matchLabels: {actorgeo/client: "true"}
      ports:
        - {protocol: TCP, port: 7380}
