# Publishes the API and the dashboard through an nginx ingress controller.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources:
  - ingress.yaml
