# What all overlays share. An overlay adds the store, and the ConfigMap actorgeo-cluster with the list of seeds.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - seeds.yaml
  - nodes.yaml
  - network-policy.yaml
