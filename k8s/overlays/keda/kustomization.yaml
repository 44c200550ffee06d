# The single overlay, with nodes that come and go with the work. The component suits the other overlays too.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../single
components:
  - ../../components/keda
