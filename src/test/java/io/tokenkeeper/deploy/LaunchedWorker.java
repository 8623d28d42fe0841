package io.tokenkeeper.deploy;

import io.tokenkeeper.sandbox.support.Child;
import io.tokenkeeper.sandbox.support.Http;
import io.tokenkeeper.sandbox.support.Ports;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;

/** A worker started by a command of the test's choosing, with none of this JVM's environment. */
public record LaunchedWorker(Child process, Http api, Http management) implements AutoCloseable {
  private static final Duration LIMIT = Duration.ofMinutes(3);

  public static LaunchedWorker start(
      ProcessBuilder command, Map<String, String> variables, Path log) {
    String api = Integer.toString(Ports.free());
    String management = Integer.toString(Ports.free());
    Map<String, String> environment = isolated(command).environment();
    environment.putAll(variables);
    environment.putAll(
        Map.of(
            "QUARKUS_HTTP_HOST",
            Ports.HOST,
            "QUARKUS_HTTP_PORT",
            api,
            "QUARKUS_MANAGEMENT_HOST",
            Ports.HOST,
            "QUARKUS_MANAGEMENT_PORT",
            management));
    return new LaunchedWorker(Child.start(command, log), at(api), at(management));
  }

  /** Leaves a command only what it needs to find Java and the system's programs. */
  public static ProcessBuilder isolated(ProcessBuilder command) {
    command.environment().keySet().removeIf(name -> !name.equals("PATH"));
    command.environment().put("JAVA_HOME", System.getProperty("java.home"));
    return command;
  }

  public void awaitProbe(String path) {
    process.await(path + " to pass", LIMIT, () -> management.isOk(path));
  }

  /** Sends SIGTERM and returns the exit code. */
  public int stop() {
    process.terminate();
    return process.awaitExit(LIMIT);
  }

  @Override
  public void close() {
    process.close();
  }

  private static Http at(String port) {
    return Http.at("http://" + Ports.HOST + ":" + port);
  }
}
