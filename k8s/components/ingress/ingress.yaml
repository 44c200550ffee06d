apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: actorgeo
  annotations:
    nginx.ingress.kubernetes.io/backend-protocol: HTTPS
    # A piece of a file has 8 MB, and a list of pieces up to 30 MB. nginx takes 1 MB unless told.
    nginx.ingress.kubernetes.io/proxy-body-size: 32m
    # A seed answers a submission once it has read the job's tables.
    nginx.ingress.kubernetes.io/proxy-read-timeout: "900"
spec:
  ingressClassName: nginx
  tls:
    - {hosts: [actorgeo.example.org], secretName: actorgeo-ingress-tls}
  rules:
    - host: actorgeo.example.org
      http:
        paths:
          - path: /
            pathType: Prefix
            backend:
              service: {name: actorgeo, port: {name: https}}
