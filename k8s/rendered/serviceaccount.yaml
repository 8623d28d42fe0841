# Rendered from helm/tokenkeeper with k8s/values.yaml. Change those, not this file.
apiVersion: v1
kind: ServiceAccount
metadata:
  name: tokenkeeper
  namespace: "tokenkeeper"
  labels:
    app.kubernetes.io/name: "tokenkeeper"
    app.kubernetes.io/instance: "tokenkeeper"
    app.kubernetes.io/version: "0.1.0"
automountServiceAccountToken: false
