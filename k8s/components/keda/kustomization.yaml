# Scales the nodes on the work that waits, down to none. It needs KEDA, and replaces the autoscaler that goes by CPU.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources:
  - scaling.yaml
patches:
  - patch: |
      $patch: delete
      apiVersion: autoscaling/v2
      kind: HorizontalPodAutoscaler
      metadata:
        name: actorgeo-node
