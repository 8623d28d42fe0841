package io.tokenkeeper.provider.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tokenkeeper.support.Await;
import io.vertx.core.Context;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.http.HttpServer;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** When a provider's pool of connections is closed, and where its answers arrive. */
class ProviderHttpClientTest {
  private static final Duration IDLE_KEPT = Duration.ofMillis(20);
  private static final Duration REPLY_TIME = IDLE_KEPT.multipliedBy(15);

  private final Vertx vertx = Vertx.vertx();
  private final Set<HttpConnection> used = ConcurrentHashMap.newKeySet();
  private final ProviderHttpClient client =
      new ProviderHttpClient(
          vertx, new NetworkRoute(null, null, null), 4, Duration.ofSeconds(10), IDLE_KEPT);

  @AfterEach
  void close() {
    Await.result(vertx.close());
  }

  @Test
  void aCallThatOutlastsItsPoolIsAnsweredAndTheNextGetsANewPool() {
    ProviderRequest request = toSlowServer();

    // A pool that stayed would send every one of these calls on its one connection.
    await()
        .atMost(Duration.ofSeconds(30))
        .until(
            () -> {
              assertThat(Await.result(client.send(request, client.deadline())).body())
                  .isEqualTo("token");
              return used.size() > 2;
            });
  }

  @Test
  void aCallerOnAnotherVertxIsAnsweredOnItsOwnContext() {
    ProviderRequest request = toSlowServer();
    Vertx other = Vertx.vertx();
    try {
      Context caller = other.getOrCreateContext();
      Promise<Context> answeredOn = Promise.promise();

      caller.runOnContext(
          nothing ->
              client
                  .send(request, client.deadline())
                  .map(reply -> Vertx.currentContext())
                  .onComplete(answeredOn));

      assertThat(Await.result(answeredOn.future())).isSameAs(caller);
    } finally {
      Await.result(other.close());
    }
  }

  private ProviderRequest toSlowServer() {
    HttpServer server =
        Await.result(
            vertx
                .createHttpServer()
                .requestHandler(
                    request -> {
                      used.add(request.connection());
                      vertx.setTimer(REPLY_TIME.toMillis(), id -> request.response().end("token"));
                    })
                .listen(0, "127.0.0.1"));
    return ProviderRequest.get(
        SecureUrl.parse("http://127.0.0.1:" + server.actualPort()).orElseThrow());
  }
}
