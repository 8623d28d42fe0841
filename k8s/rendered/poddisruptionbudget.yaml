# Rendered from helm/tokenkeeper with k8s/values.yaml. Change those, not this file.
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: tokenkeeper
  namespace: "tokenkeeper"
  labels:
    app.kubernetes.io/name: "tokenkeeper"
    app.kubernetes.io/instance: "tokenkeeper"
    app.kubernetes.io/version: "0.1.0"
spec:
  maxUnavailable: 1
  # Not AlwaysAllow: a pod that is unready in a database outage may hold the only copy of a token.
  unhealthyPodEvictionPolicy: IfHealthyBudget
  selector:
    matchLabels:
      app.kubernetes.io/name: "tokenkeeper"
      app.kubernetes.io/instance: "tokenkeeper"
