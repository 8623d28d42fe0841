package io.tokenkeeper.provider.http;

import io.tokenkeeper.model.timing.Times;
import io.tokenkeeper.support.HostLookups;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.http.RequestOptions;
import io.vertx.core.net.SocketAddress;
import java.net.InetAddress;
import java.time.Duration;
import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Gets a request a connection that is safe to send a token on. Nothing has been sent until then.
 */
public final class HttpConnector {
  /**
   * Below the 5 s after which common servers close an idle connection: a request that crosses such
   * a close cannot be told from one whose reply was lost.
   */
  public static final Duration LONGEST_IDLE = Duration.ofSeconds(4);

  private static final Duration LONGEST_HEAD_START = Duration.ofMillis(500);
  private static final Duration ADDRESS_KEPT = Duration.ofSeconds(30);
  private static final Pattern STATED_TIMEOUT =
      Pattern.compile("(?i)\\btimeout\\s*=\\s*\"?(\\d{1,9})");

  private record Origin(String host, int port) {}

  private final Vertx vertx;
  private final NetworkRoute route;
  private final Duration headStart;
  private final HostLookups lookups;
  private final Map<Origin, InetAddress> workingAddresses = new ConcurrentHashMap<>();

  /** On the scale of {@link System#nanoTime}. */
  private final Map<HttpConnection, Long> usableUntil = new ConcurrentHashMap<>();

  private final Map<HttpConnection, String> refusedHandshakes =
      Collections.synchronizedMap(new WeakHashMap<>());

  HttpConnector(Vertx vertx, NetworkRoute route, Duration timeout) {
    this.route = route;
    this.vertx = vertx;
    lookups = new HostLookups(vertx);
    headStart = Times.shorter(LONGEST_HEAD_START, timeout.dividedBy(4));
  }

  Future<HttpClientRequest> open(HttpClient client, ProviderRequest request) {
    ForwardProxy proxy = route.proxyFor(request.url());
    // A proxy resolves the provider's name, which this network may be unable to.
    Origin origin =
        proxy == null
            ? new Origin(request.url().host(), request.url().port())
            : new Origin(proxy.host(), proxy.port());
    return lookups
        .connect(
            origin.host(),
            workingAddresses.get(origin),
            headStart,
            address -> connect(client, request, address),
            HttpConnector::giveBack)
        .map(
            reached -> {
              if (reached.fallback() != null) {
                remember(origin, reached.fallback());
              }
              return reached.connection();
            });
  }

  /**
   * Notes how long a connection may now be idle. Vert.x would take the server's {@code Keep-Alive}
   * at its word, however long, and to the very moment at which the server closes.
   */
  void answered(HttpConnection connection, @Nullable String keepAlive) {
    long idle = LONGEST_IDLE.toNanos();
    Matcher stated = keepAlive == null ? null : STATED_TIMEOUT.matcher(keepAlive);
    if (stated != null && stated.find()) {
      idle = Math.min(idle, TimeUnit.SECONDS.toNanos(Long.parseLong(stated.group(1))) / 5 * 4);
    }
    if (usableUntil.put(connection, System.nanoTime() + idle) == null) {
      connection.closeHandler(closed -> usableUntil.remove(connection));
    }
  }

  /** Without a handler, Vert.x would log what goes wrong on a connection. */
  void opened(HttpConnection connection) {
    connection.exceptionHandler(
        failure ->
            ConnectFailures.refusedHandshake(failure, route)
                .ifPresent(why -> refusedHandshakes.put(connection, why)));
  }

  /** Why the server turned down a connection that had seemed open, or null if it did not. */
  @Nullable String refusal(HttpConnection connection) {
    return refusedHandshakes.get(connection);
  }

  NetworkRoute route() {
    return route;
  }

  /** Ends a request that was never sent. */
  static void giveBack(HttpClientRequest unsent) {
    unsent.exceptionHandler(ignored -> {});
    unsent.response().onFailure(ignored -> {});
    unsent.reset();
  }

  /** {@code address} is the proxy's, if there is one. Without it, Vert.x is given the name. */
  private Future<HttpClientRequest> connect(
      HttpClient client, ProviderRequest request, @Nullable InetAddress address) {
    SecureUrl url = request.url();
    RequestOptions options =
        new RequestOptions()
            .setMethod(request.method())
            .setSsl(url.tls())
            .setHost(url.host())
            .setPort(url.port())
            .setURI(url.target())
            .setHeaders(request.headers())
            .setFollowRedirects(false);
    ForwardProxy proxy = route.proxyFor(url);
    if (proxy != null) {
      options.setProxyOptions(
          proxy.optionsAt(address == null ? proxy.host() : address.getHostAddress()));
    } else if (address != null) {
      options.setServer(SocketAddress.inetSocketAddress(url.port(), address.getHostAddress()));
    }
    return client
        .request(options)
        .compose(
            opened -> {
              Long until = usableUntil.get(opened.connection());
              if (until == null || until - System.nanoTime() > 0) {
                return Future.succeededFuture(opened);
              }
              opened.exceptionHandler(ignored -> {});
              return opened
                  .connection()
                  .close()
                  .transform(closed -> connect(client, request, address));
            });
  }

  /** For a while, so that each call does not wait for a dead address, and DNS still has its say. */
  private void remember(Origin origin, InetAddress address) {
    if (!address.equals(workingAddresses.put(origin, address))) {
      vertx.setTimer(ADDRESS_KEPT.toMillis(), id -> workingAddresses.remove(origin, address));
    }
  }
}
