# What a service needs to put sealed_tokens in its connection.established events:
#
#   vault policy write tokenkeeper-producer producer.hcl
#
# A producer can seal tokens but never open them, its own included. Without "create", encrypting
# under a missing key fails instead of making that key.
path "transit/encrypt/tokenkeeper-ingest" {
  capabilities = ["update"]
}
