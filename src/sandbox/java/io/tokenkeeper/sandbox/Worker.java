package io.tokenkeeper.sandbox;

import io.tokenkeeper.sandbox.support.Child;
import io.tokenkeeper.sandbox.support.Http;
import io.tokenkeeper.sandbox.support.Ports;
import io.tokenkeeper.sandbox.support.Project;
import io.tokenkeeper.sandbox.support.Response;
import io.tokenkeeper.sandbox.support.Unchecked;
import io.tokenkeeper.sandbox.support.Wait;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The packaged worker, running in a process and a directory of its own. */
public final class Worker {
  private static final Duration LIMIT = Duration.ofMinutes(3);
  private static final Pattern INHERITED_SETTING =
      Pattern.compile("(TOKENKEEPER|QUARKUS|KAFKA|MP_MESSAGING|VAULT|OTEL)(_.*)?");

  private final String url;
  private final String managementUrl;
  private final String apiKey;
  private final Path log;
  private final Child child;

  Worker(
      Path jar,
      Path home,
      Map<String, String> settings,
      Map<String, String> environment,
      List<String> jvmFlags,
      String apiKey) {
    Properties all = new Properties();
    all.putAll(settings);
    this.url = listenOnLoopback(all, "quarkus.http");
    this.managementUrl = listenOnLoopback(all, "quarkus.management");
    this.apiKey = apiKey;
    this.log = home.resolve("worker.log");
    Unchecked.run(() -> write(all, home.resolve("config")));

    ProcessBuilder command = Child.java(withArchive(jar, jvmFlags), "-jar", jar.toString());
    // Variables outrank the file, and the user's shell may point them at a real installation.
    command.environment().keySet().removeIf(INHERITED_SETTING.asMatchPredicate());
    command.environment().putAll(environment);
    this.child = Child.start(command.directory(home.toFile()), log);
  }

  /** The build makes a class archive before the integration tests, which start many workers. */
  private static List<String> withArchive(Path jar, List<String> flags) {
    String archive = System.getProperty("worker.archive");
    if (archive == null || !jar.equals(Project.workerJar())) {
      return flags;
    }
    return Stream.concat(
            Stream.of("-XX:SharedArchiveFile=" + archive, "-Xlog:cds*=off"), flags.stream())
        .toList();
  }

  public String url() {
    return url;
  }

  public String managementUrl() {
    return managementUrl;
  }

  /** The API, with the key that has every role. */
  public Http api() {
    return anonymous().bearer(apiKey);
  }

  public Http anonymous() {
    return Http.at(url);
  }

  public Http management() {
    return Http.at(managementUrl);
  }

  /** Asks for a connection's access token, as a service would. */
  public Response token(String connectionId) {
    return api().get("/v1/connections/" + Http.escape(connectionId) + "/token");
  }

  public Response connection(String connectionId) {
    return api().get("/v1/connections/" + Http.escape(connectionId));
  }

  public Scrape metrics() {
    return Scrape.parse(
        management().with("Accept", "text/plain").get("/q/metrics").orThrow().body());
  }

  /** The sum of a metric's matching series. Labels come as names and values in turn. */
  public double metric(String name, String... labels) {
    return metrics().sum(name, labels);
  }

  public boolean isReady() {
    return management().isOk("/q/health/ready");
  }

  /** Waits until the readiness check fails, and gives a reason that holds the text. */
  public void awaitNotReady(String reason) {
    child.await(
        "the worker not to be ready, because: " + reason,
        LIMIT,
        () -> management().isOk("/q/health/live") && isUnreadyFor(reason));
  }

  private boolean isUnreadyFor(String reason) {
    Response check = management().get("/q/health/ready");
    return check.status() == 503
        && check.json().findValuesAsText("reason").stream().anyMatch(text -> text.contains(reason));
  }

  public Worker awaitReady() {
    child.await("the worker to be ready", LIMIT, this::isReady);
    return this;
  }

  /** Expects start-up to fail, and returns what the worker printed. */
  public String awaitFailure() {
    Wait.until("the worker to refuse to start", LIMIT, () -> !isAlive() || isReady());
    if (isAlive() || awaitExit() == 0) {
      kill();
      throw new IllegalStateException("The worker did not refuse to start: see " + log);
    }
    return log();
  }

  /** Sends SIGTERM and returns at once. */
  public void terminate() {
    child.terminate();
  }

  /** Returns the exit code. */
  public int awaitExit() {
    return child.awaitExit(LIMIT);
  }

  /** Sends SIGTERM, waits for the worker to drain, and returns its exit code. */
  public int stop() {
    terminate();
    return awaitExit();
  }

  /** Sends SIGKILL and waits for the process to go. */
  public void kill() {
    child.close();
  }

  /** Stops the process where it stands, like a very long pause of the collector. */
  public void freeze() {
    child.freeze();
  }

  public void thaw() {
    child.thaw();
  }

  public boolean isAlive() {
    return child.isAlive();
  }

  public long pid() {
    return child.pid();
  }

  public Path logFile() {
    return log;
  }

  public String log() {
    return child.output();
  }

  private static String listenOnLoopback(Properties settings, String prefix) {
    settings.put(prefix + ".host", Ports.HOST);
    Object port = settings.computeIfAbsent(prefix + ".port", key -> Integer.toString(Ports.free()));
    return "http://" + Ports.HOST + ":" + port;
  }

  private static void write(Properties settings, Path directory) throws IOException {
    Path file = Files.createDirectories(directory).resolve("application.properties");
    try (OutputStream out = Files.newOutputStream(file)) {
      settings.store(out, null);
    }
  }
}
