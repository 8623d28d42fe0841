# The chart values that k8s/rendered comes from. This is no manifest: do not apply it.
# After a change here or in the chart: mvn test -Dtest=PlainManifestsTest -Dk8s.update=true
database:
  url: postgresql://postgresql:5432/tokenkeeper
kafka:
  bootstrapServers: kafka:9092
vault:
  url: https://vault:8200
providers:
  cleavr:
    client-id: your-client-id
    secretFiles:
      client-secret-file: {name: tokenkeeper-providers, key: cleavr}
