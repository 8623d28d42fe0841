package io.tokenkeeper.provider.http;

import static java.util.Objects.requireNonNullElse;

import io.netty.handler.proxy.ProxyConnectException;
import io.tokenkeeper.support.NetworkFailures;
import java.security.cert.CertificateException;
import java.security.cert.CertificateExpiredException;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SSLException;

/** Says why no request could be sent to a provider, and which setting may help. */
final class ConnectFailures {
  private static final Pattern PROXY_STATUS = Pattern.compile("status: (\\d{3})");

  /** The alerts with which a server turns down a client's certificate, or its lack of one. */
  private static final Pattern REFUSING_ALERT =
      Pattern.compile(
          "Received fatal alert: (\\w*certificate\\w*|unknown_ca|handshake_failure|access_denied|decrypt_error)");

  private ConnectFailures() {}

  static String describe(Throwable failure, NetworkRoute route, SecureUrl url) {
    Optional<String> refusal = refusedHandshake(failure, route);
    if (refusal.isPresent()) {
      return refusal.get();
    }
    if (NetworkFailures.find(failure, CertificateException.class).isPresent()) {
      return "the provider's TLS certificate " + flaw(failure, route);
    }
    ForwardProxy proxy = route.proxyFor(url);
    if (NetworkFailures.find(failure, SSLException.class).isPresent()) {
      return "the TLS handshake failed; check the URL, and whether tls.certificate-file is needed";
    }
    if (proxy == null) {
      String message = requireNonNullElse(failure.getMessage(), failure.getClass().getSimpleName());
      return message.contains(url.host()) ? message : message + " (" + url.host() + ")";
    }
    Optional<ProxyConnectException> tunnel =
        NetworkFailures.find(failure, ProxyConnectException.class);
    if (tunnel.isEmpty()) {
      return "the proxy cannot be reached: "
          + NetworkFailures.describe(failure)
          + "; check "
          + proxy.setting();
    }
    Matcher status = PROXY_STATUS.matcher(String.valueOf(tunnel.get().getMessage()));
    return status.find()
        ? refusedByProxy(Integer.parseInt(status.group(1)), proxy)
        : "the proxy did not answer CONNECT; check " + proxy.setting();
  }

  static String refusedByProxy(int status, ForwardProxy proxy) {
    // Tinyproxy answers a wrong password with 401.
    return status == 407 || status == 401
        ? "the proxy refused the login with HTTP "
            + status
            + "; check the user and password in "
            + proxy.setting()
        : "the proxy answered CONNECT with HTTP "
            + status
            + "; check its rules, and "
            + proxy.setting();
  }

  /**
   * In TLS 1.3 a client may send before the server has judged its certificate. Such an alert still
   * means that the server has read nothing.
   */
  static Optional<String> refusedHandshake(Throwable failure, NetworkRoute route) {
    Matcher alert =
        REFUSING_ALERT.matcher(String.valueOf(NetworkFailures.rootCause(failure).getMessage()));
    if (NetworkFailures.find(failure, SSLException.class).isEmpty() || !alert.find()) {
      return Optional.empty();
    }
    return Optional.of(
        "the provider refused the TLS handshake ("
            + alert.group(1)
            + "); "
            + (route.identity() == null
                ? "if it wants a client certificate, set"
                : "check the client certificate in")
            + " tls.certificate-file and tls.key-file");
  }

  private static String flaw(Throwable failure, NetworkRoute route) {
    if (NetworkFailures.find(failure, CertificateExpiredException.class).isPresent()) {
      return "has expired";
    }
    String cause = String.valueOf(NetworkFailures.rootCause(failure).getMessage());
    if (cause.startsWith("No subject alternative") || cause.startsWith("No name matching")) {
      return "is for another host name; check the URL";
    }
    return route.trust() == null
        ? "is not trusted; if a private CA issued it, set tls.ca-file"
        : "was not issued by a CA in tls.ca-file";
  }
}
