package io.tokenkeeper.provider.http;

import static java.util.Objects.requireNonNullElseGet;

import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.net.JdkSSLEngineOptions;
import io.vertx.core.tracing.TracingPolicy;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** One provider's own pool of connections, so that no provider can hold up another. */
public final class ProviderHttpClient {

  private static final int HEADER_BYTES = 64 * 1024;
  private static final Duration IDLE_KEPT = Duration.ofSeconds(30);

  private final Vertx vertx;
  private final NetworkRoute route;
  private final int poolSize;
  private final HttpConnector connections;
  private final Duration timeout;
  private final Duration idleKept;
  private NetworkRoute.Certificates certificates;
  private @Nullable HttpClientPools pools;
  private boolean used;

  public ProviderHttpClient(Vertx vertx, NetworkRoute route, int poolSize, Duration timeout) {
    this(vertx, route, poolSize, timeout, IDLE_KEPT);
  }

  ProviderHttpClient(
      Vertx vertx, NetworkRoute route, int poolSize, Duration timeout, Duration idleKept) {
    this.idleKept = idleKept;
    this.vertx = vertx;
    this.route = route;
    this.poolSize = poolSize;
    this.timeout = timeout;
    this.connections = new HttpConnector(vertx, route, timeout);
    this.certificates = route.certificates();
  }

  /** The caller's, which may belong to another Vert.x than this client's connections do. */
  public Context context() {
    return requireNonNullElseGet(Vertx.currentContext(), vertx::getOrCreateContext);
  }

  /** When a call that starts now must end, on the scale of {@link System#nanoTime}. */
  public long deadline() {
    return System.nanoTime() + timeout.toNanos();
  }

  /**
   * Sends once. Completes on the caller's context, and fails only with {@link NoResponseException}.
   */
  public Future<ProviderResponse> send(ProviderRequest request, long deadline) {
    HttpRoundTrip trip = new HttpRoundTrip(vertx, connections, request, deadline, timeout);
    HttpClient client = currentPools().lendUntil(trip.answer());
    Context caller = context();
    if (!caller.owner().equals(vertx)) {
      vertx.runOnContext(ignored -> trip.start(client));
      return Future.fromCompletionStage(trip.answer().toCompletionStage(), caller);
    }
    if (Context.isOnEventLoopThread() && Vertx.currentContext() != null) {
      trip.start(client);
    } else {
      caller.runOnContext(ignored -> trip.start(client));
    }
    return trip.answer();
  }

  /** New certificates get new connections. The old ones stay until their calls must have ended. */
  private synchronized HttpClientPools currentPools() {
    NetworkRoute.Certificates latest = route.certificates();
    HttpClientPools current = pools;
    if (current == null || !latest.equals(certificates)) {
      current = open(latest);
      pools = current;
      certificates = latest;
      closeOnceUnused(current);
    }
    used = true;
    return current;
  }

  /**
   * Each pool has a timer that ticks every second, which adds up over hundreds of idle providers.
   */
  private void closeOnceUnused(HttpClientPools watched) {
    vertx.setPeriodic(
        idleKept.toMillis(),
        timer -> {
          if (!hadCalls(watched)) {
            vertx.cancelTimer(timer);
            // A call may have begun just before new certificates replaced it.
            vertx.setTimer(timeout.plusSeconds(1).toMillis(), id -> watched.close());
          }
        });
  }

  /** Since the last time that this was asked. If not, the pools are lent no more. */
  private synchronized boolean hadCalls(HttpClientPools watched) {
    if (!watched.equals(pools)) {
      return false;
    }
    boolean had = used;
    used = false;
    pools = had ? pools : null;
    return had;
  }

  private HttpClientPools open(NetworkRoute.Certificates with) {
    return new HttpClientPools(
        vertx,
        poolSize,
        new HttpClientOptions()
            .setKeepAliveTimeout((int) HttpConnector.LONGEST_IDLE.toSeconds())
            .setConnectTimeout((int) timeout.toMillis())
            .setMaxHeaderSize(HEADER_BYTES)
            .setTracingPolicy(TracingPolicy.IGNORE)
            // Otherwise each request and each reply takes a new buffer. Vert.x pools them only for
            // a client whose default is TLS. Each request still says whether it wants TLS.
            .setSsl(true)
            .setSslEngineOptions(new JdkSSLEngineOptions().setPooledHeapBuffers(true))
            .setTrustOptions(with.trust())
            .setKeyCertOptions(with.identity()),
        connections::opened);
  }
}
