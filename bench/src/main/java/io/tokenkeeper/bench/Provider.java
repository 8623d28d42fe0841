package io.tokenkeeper.bench;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.tokenkeeper.sandbox.support.Ports;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.net.JdkSSLEngineOptions;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * A token endpoint that rotates strictly, and one that accepts any revocation, on one event loop.
 */
final class Provider {
  private static final String FIELD = "refresh_token=";
  private static final String REVOKE = "/revoke";

  private final Vertx vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1));
  private final Map<String, Ledger> ledgers = new ConcurrentHashMap<>();
  private final int port = Ports.free();
  private final int tlsPort = Ports.free();
  private volatile long latencyMillis;

  Provider(Certificate certificate) {
    listen(new HttpServerOptions().setHttp2ClearTextEnabled(false), port);
    listen(
        new HttpServerOptions()
            .setSsl(true)
            .setSslEngineOptions(new JdkSSLEngineOptions().setPooledHeapBuffers(true))
            .setKeyCertOptions(certificate.options()),
        tlsPort);
  }

  private void listen(HttpServerOptions options, int at) {
    Loops.await(
        vertx
            .createHttpServer(options)
            .requestHandler(request -> request.bodyHandler(body -> answer(request, body)))
            .listen(at, Ports.HOST));
  }

  /** Gives a contender an endpoint and connections of its own. */
  Ledger open(String name, int connections, boolean tls) {
    String path = "/" + name + "/token";
    Ledger ledger = new Ledger(origin(tls) + path, connections);
    ledgers.put(path, ledger);
    return ledger;
  }

  String revokeUrl() {
    return origin(true) + REVOKE;
  }

  private String origin(boolean tls) {
    return tls ? "https://" + Ports.HOST + ":" + tlsPort : "http://" + Ports.HOST + ":" + port;
  }

  void delayReplies(Duration latency) {
    latencyMillis = latency.toMillis();
  }

  private void answer(HttpServerRequest request, Buffer body) {
    if (request.path().equals(REVOKE)) {
      reply(request.response(), "");
      return;
    }
    String form = body.toString(ISO_8859_1);
    int start = form.indexOf(FIELD) + FIELD.length();
    int number = Tokens.number(form, start);
    int generation = Tokens.generation(form, start);
    HttpServerResponse response = request.response().putHeader("content-type", "application/json");
    if (!ledgers.get(request.path()).spend(number, generation)) {
      response.setStatusCode(400).end("{\"error\":\"invalid_grant\"}");
      return;
    }
    reply(response, Tokens.reply(number, generation + 1));
  }

  private void reply(HttpServerResponse response, String reply) {
    long latency = latencyMillis;
    if (latency == 0) {
      response.end(reply);
    } else {
      vertx.setTimer(latency, timer -> response.end(reply));
    }
  }
}
