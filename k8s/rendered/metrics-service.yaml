# Rendered from helm/tokenkeeper with k8s/values.yaml. Change those, not this file.
# Apart from the API, so that exposing that Service never exposes metrics and health.
apiVersion: v1
kind: Service
metadata:
  name: tokenkeeper-metrics
  namespace: "tokenkeeper"
  labels:
    app.kubernetes.io/name: "tokenkeeper"
    app.kubernetes.io/instance: "tokenkeeper"
    app.kubernetes.io/version: "0.1.0"
    app.kubernetes.io/component: metrics
spec:
  clusterIP: None
  # A replica that is not ready has the most to tell.
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: "tokenkeeper"
    app.kubernetes.io/instance: "tokenkeeper"
  ports:
    - name: management
      port: 9000
      targetPort: management
