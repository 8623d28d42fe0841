package io.tokenkeeper.provider.http;

import io.tokenkeeper.model.token.Secret;
import io.vertx.core.net.ProxyOptions;
import org.jspecify.annotations.Nullable;

/**
 * An HTTP proxy on the way to a provider.
 *
 * @param setting where it was set, in words for a failure's message
 */
public record ForwardProxy(
    String host, int port, @Nullable String user, @Nullable Secret password, String setting) {
  /** Plain HTTP is allowed only because it stays on this machine, so no remote proxy gets it. */
  boolean carries(SecureUrl url) {
    return url.tls() || SecureUrl.isLoopback(host);
  }

  ProxyOptions optionsAt(String address) {
    return new ProxyOptions()
        .setHost(address)
        .setPort(port)
        .setUsername(user)
        .setPassword(password == null ? null : password.reveal());
  }
}
