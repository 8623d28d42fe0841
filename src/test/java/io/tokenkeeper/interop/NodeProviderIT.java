package io.tokenkeeper.interop;

import org.junit.jupiter.api.Tag;

/** The lifecycle against node oidc-provider, with no preset and Basic client authentication. */
@Tag("interop")
class NodeProviderIT extends LifecycleContract<NodeProvider> {
  @Override
  NodeProvider startServer() {
    return NodeProvider.start();
  }
}
