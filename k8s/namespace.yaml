apiVersion: v1
kind: Namespace
metadata:
  name: tokenkeeper
  labels:
    pod-security.kubernetes.io/enforce: restricted
