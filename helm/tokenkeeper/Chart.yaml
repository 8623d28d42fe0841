apiVersion: v2
name: tokenkeeper
description: Keeps OAuth tokens fresh, revokes them on disconnect, and publishes what happened
type: application
version: 0.1.0
appVersion: "0.1.0"
kubeVersion: ">=1.27.0-0"
keywords:
  - oauth
  - kafka
  - vault
