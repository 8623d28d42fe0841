package io.tokenkeeper.bench;

import io.tokenkeeper.sandbox.services.KafkaNode;
import io.tokenkeeper.sandbox.services.SandboxDatabase;
import io.tokenkeeper.sandbox.services.Stack;
import io.tokenkeeper.sandbox.support.Child;
import io.tokenkeeper.sandbox.support.Project;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What all contenders share: the services, tuned alike for each, and the provider. */
final class Rig {
  static final Path OUTPUT = Project.file("target/bench");
  static final Path LOGS = OUTPUT.resolve("logs");

  private final Options options;
  private final Checks checks = new Checks();
  private final Launcher launcher;
  private final Stack stack;
  private final SandboxDatabase admin;
  private final Certificate certificate;
  private final Provider provider;
  private final long postgresPid;
  private final long kafkaPid;

  Rig(Options options) {
    this.options = options;
    Project.deleteTree(LOGS);
    launcher = new Launcher();
    Progress.say("Starting PostgreSQL, Kafka and Vault");
    stack = Stack.embedded(LOGS);
    if (!stack.hasVault()) {
      throw new IllegalStateException("The benchmark needs Vault: see " + LOGS);
    }
    admin =
        new SandboxDatabase(stack.postgres().createDatabase("admin").url(), "postgres", "postgres");
    tunePostgres();
    postgresPid =
        Long.parseLong(first("select split_part(pg_read_file('postmaster.pid'), chr(10), 1)"));
    kafkaPid =
        ProcessHandle.current().children().filter(Rig::isKafka).findFirst().orElseThrow().pid();
    certificate = new Certificate();
    provider = new Provider(certificate);
  }

  Launcher launcher() {
    return launcher;
  }

  Certificate certificate() {
    return certificate;
  }

  /** For the JVM of any contender. */
  List<String> jvmFlags() {
    return Stream.concat(options.jvmFlags().stream(), certificate.jvmFlags().stream()).toList();
  }

  static void runToEnd(ProcessBuilder command, String name) {
    try (Child child = Child.start(command, LOGS.resolve(name + ".log"))) {
      if (child.awaitExit(Duration.ofMinutes(3)) != 0) {
        throw new IllegalStateException(name + " failed: " + child.output());
      }
    }
  }

  Options options() {
    return options;
  }

  Checks checks() {
    return checks;
  }

  Stack stack() {
    return stack;
  }

  /** PostgreSQL as its superuser. */
  SandboxDatabase admin() {
    return admin;
  }

  Provider provider() {
    return provider;
  }

  Cpu cpu(OptionalLong contender) {
    return new Cpu(
        contender.isPresent() ? Cpu.of(contender.getAsLong()) : 0,
        Cpu.ofFamily(postgresPid),
        Cpu.of(kafkaPid),
        Cpu.of(ProcessHandle.current().pid()));
  }

  /** Clears away what preparing a round has left, so that no contender pays for it. */
  void tidy(SandboxDatabase database) {
    database.execute("vacuum analyze");
    admin.execute("checkpoint");
  }

  void describe() {
    new Table("Set-up", "Part", "Value")
        .row("Cores", Integer.toString(Runtime.getRuntime().availableProcessors()))
        .row("Java", Runtime.version() + ", " + String.join(" ", options.jvmFlags()))
        .row("PostgreSQL", first("show server_version"))
        .row("Its settings", shown("fsync", "synchronous_commit", "shared_buffers", "max_wal_size"))
        .row("Tokens", "access " + Tokens.ACCESS + " and refresh " + Tokens.REFRESH + " characters")
        .row("Worker settings", options.settings().toString())
        .print();
  }

  private void tunePostgres() {
    admin.execute("alter system set shared_buffers = '1GB'");
    admin.execute("alter system set max_wal_size = '8GB'");
    if (options.profile()) {
      admin.execute("alter system set shared_preload_libraries = 'pg_stat_statements'");
    }
    stack.postgres().stop();
    stack.postgres().start();
    if (options.profile()) {
      admin.execute("create extension pg_stat_statements");
    }
    if (!first("show fsync").equals("on") || !first("show synchronous_commit").equals("on")) {
      throw new IllegalStateException("PostgreSQL's commits are not durable");
    }
  }

  private String shown(String... settings) {
    return Arrays.stream(settings)
        .map(name -> name + " " + first("show " + name))
        .collect(Collectors.joining(", "));
  }

  private String first(String sql) {
    return admin.query(sql).get(0);
  }

  private static boolean isKafka(ProcessHandle process) {
    return process.info().commandLine().orElse("").contains(KafkaNode.class.getName());
  }
}
