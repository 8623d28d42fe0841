apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ include "tokenkeeper.fullname" . }}
  namespace: {{ .Release.Namespace | quote }}
  labels:
    {{- include "tokenkeeper.labels" . | nindent 4 }}
data:
  application.yaml: |
    {{- include "tokenkeeper.config" . | nindent 4 }}
