# Rendered from helm/tokenkeeper with k8s/values.yaml. Change those, not this file.
apiVersion: v1
kind: Service
metadata:
  name: tokenkeeper
  namespace: "tokenkeeper"
  labels:
    app.kubernetes.io/name: "tokenkeeper"
    app.kubernetes.io/instance: "tokenkeeper"
    app.kubernetes.io/version: "0.1.0"
spec:
  type: ClusterIP
  selector:
    app.kubernetes.io/name: "tokenkeeper"
    app.kubernetes.io/instance: "tokenkeeper"
  ports:
    - name: http
      port: 8080
      targetPort: http
