package io.tokenkeeper.sandbox.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** A child process that writes to a log file and does not outlive this JVM. */
public final class Child implements AutoCloseable {
  /** Flags that trade peak speed for a quick start and a small footprint. */
  public static final List<String> QUICK_JVM =
      List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Xmx512m");

  private final Process process;
  private final Path log;

  private Child(Process process, Path log) {
    this.process = process;
    this.log = log;
  }

  public static Child start(ProcessBuilder command, Path log) {
    Unchecked.run(() -> Files.createDirectories(log.toAbsolutePath().getParent()));
    command
        .redirectErrorStream(true)
        .redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile()));
    return Cleanup.open(() -> new Child(command.start(), log));
  }

  /** A command for the JVM that runs this one. */
  public static ProcessBuilder java(List<String> flags, String... arguments) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(flags);
    command.addAll(List.of(arguments));
    return new ProcessBuilder(command);
  }

  public long pid() {
    return process.pid();
  }

  public boolean isAlive() {
    return process.isAlive();
  }

  /** Everything the process has printed so far. */
  public String output() {
    return new String(Unchecked.get(() -> Files.readAllBytes(log)), UTF_8);
  }

  /** Waits for a condition, and fails at once, with the end of the log, if the process dies. */
  public void await(String what, Duration limit, BooleanSupplier condition) {
    try {
      Wait.until(what, limit, () -> !isAlive() || condition.getAsBoolean());
    } catch (IllegalStateException e) {
      throw new IllegalStateException(e.getMessage() + logTail(), e);
    }
    if (!isAlive()) {
      throw new IllegalStateException(
          "Exit code " + process.exitValue() + " while waiting for " + what + logTail());
    }
  }

  /** Returns the exit code. */
  public int awaitExit(Duration limit) {
    if (!Unchecked.get(() -> process.waitFor(limit.toMillis(), TimeUnit.MILLISECONDS))) {
      throw new IllegalStateException(
          "Still running after " + limit.toSeconds() + " s" + logTail());
    }
    return process.exitValue();
  }

  /** Sends SIGTERM and returns at once. */
  public void terminate() {
    process.toHandle().destroy();
  }

  public void freeze() {
    signal("STOP");
  }

  public void thaw() {
    signal("CONT");
  }

  /** Sends SIGKILL and waits for the process to go. */
  @Override
  public void close() {
    process.destroyForcibly();
    awaitExit(Duration.ofSeconds(30));
    Cleanup.forget(this);
  }

  private void signal(String name) {
    // The shell's own kill is there even on images without procps.
    ProcessBuilder kill = new ProcessBuilder("sh", "-c", "kill -s " + name + " " + pid());
    if (!isAlive() || Unchecked.get(() -> kill.start().waitFor()) != 0) {
      throw new IllegalStateException("Could not send SIG" + name + " to process " + pid());
    }
  }

  private String logTail() {
    String output = output();
    return ". The end of " + log + ":\n" + output.substring(Math.max(0, output.length() - 4000));
  }
}
