package io.tokenkeeper.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tokenkeeper.sandbox.services.SandboxDatabase;
import io.tokenkeeper.sandbox.support.Child;
import io.tokenkeeper.sandbox.support.Project;
import io.tokenkeeper.sandbox.support.Unchecked;
import java.io.BufferedReader;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Drives the peer: Spring Security's OAuth2 client and db-scheduler, in a JVM of their own. */
final class Spring implements AutoCloseable {
  /** Two of them are the worker's calls in flight, by default and when tuned. */
  private static final List<Integer> TRIAL_THREADS =
      List.of(10, 20, 40, 64, 80, Variant.TUNED_IN_FLIGHT);

  /** The columns that the two libraries expect. Priorities are off, so their index is left out. */
  private static final String SCHEMA =
      """
      create table oauth2_authorized_client (
        client_registration_id text, principal_name text, access_token_type text,
        access_token_value bytea, access_token_issued_at timestamp,
        access_token_expires_at timestamp, access_token_scopes text,
        refresh_token_value bytea, refresh_token_issued_at timestamp,
        primary key (client_registration_id, principal_name)) with (fillfactor = 75);
      create table scheduled_tasks (
        task_name text, task_instance text, task_data bytea, execution_time timestamptz not null,
        picked boolean not null, picked_by text, last_success timestamptz,
        last_failure timestamptz, consecutive_failures integer, last_heartbeat timestamptz,
        version bigint not null, priority smallint,
        primary key (task_name, task_instance)) with (fillfactor = 75);
      create index on scheduled_tasks (execution_time);
      create index on scheduled_tasks (last_heartbeat)
      """;

  private final Rig rig;
  private final int connections;
  private final SandboxDatabase database;
  private final Ledger ledger;
  private final Process process;
  private final BufferedReader replies;
  private final Map<Integer, Long> trial = new TreeMap<>();
  private int threads = 20;

  Spring(Rig rig, int connections) {
    this.rig = rig;
    this.connections = connections;
    database = rig.stack().postgres().createDatabase("spring");
    ledger = rig.provider().open("spring", connections, true);
    seed();
    process = launch();
    replies = process.inputReader(UTF_8);
  }

  /** Warms the peer up, then keeps the number of threads that is fastest in a short trial. */
  void tune() {
    drain();
    drain();
    for (int candidate : TRIAL_THREADS) {
      trial.put(candidate, Math.round(drain(Math.max(1, connections / 2), candidate).rate()));
    }
    threads = Collections.max(trial.entrySet(), Map.Entry.comparingByValue()).getKey();
    Progress.say(tuning());
  }

  String tuning() {
    return "Spring has " + threads + " threads, the best of a trial (threads=rate): " + trial + ".";
  }

  Round drain() {
    return drain(connections, threads);
  }

  /** The clock stops at the provider's last call, which spares the peer its last commits. */
  private Round drain(int size, int threadCount) {
    makeDue(size);
    int[] before = ledger.mark();
    OptionalLong pid = OptionalLong.of(process.pid());
    tell("prepare " + threadCount);
    Cpu cpu = rig.cpu(pid);
    tell("start");
    Progress.await("Spring", ledger::servedInRound, size);
    Cpu spent = rig.cpu(pid).minus(cpu);
    tell("stop");
    ledger.checkExactlyOnce(rig.checks(), "Spring", before, size);
    String stored =
        """
        select sum(substr(convert_from(refresh_token_value, 'UTF8'), 9, 8)::integer)
        from oauth2_authorized_client
        """;
    rig.checks()
        .equal(
            "Spring, stored rotations",
            ledger.served(),
            Long.parseLong(database.query(stored).get(0)));
    return new Round(size, ledger.lastAt() - ledger.firstAt(), spent);
  }

  @Override
  public void close() {
    process.destroy();
  }

  private void makeDue(int size) {
    Backlog backlog = Backlog.of(database, "scheduled_tasks", "task_instance", size);
    database.execute(
        "update scheduled_tasks set execution_time = case when %s then %s else %s end"
            .formatted(backlog.rows(), backlog.dueAt(), "now() + interval '55 minutes'"));
    database.execute(
        """
        update oauth2_authorized_client set access_token_issued_at = now() - interval '59 minutes',
          access_token_expires_at = now() + interval '1 minute'
        where %s
        """
            .formatted(backlog.rowsBy("task_instance", "principal_name")));
    rig.tidy(database);
  }

  private void seed() {
    database.execute(SCHEMA);
    database.execute(
        """
        insert into oauth2_authorized_client
        select 'bench', id, 'Bearer', convert_to(access, 'UTF8'), now(), now() + interval '1 hour',
          ?, convert_to(refresh, 'UTF8'), now()
        from unnest(?::text[], ?::text[], ?::text[]) as seed (id, access, refresh)
        """,
        Tokens.SCOPE,
        column(Tokens::id),
        column(number -> Tokens.access(number, 0)),
        column(number -> Tokens.refresh(number, 0)));
    database.execute(
        """
        insert into scheduled_tasks (task_name, task_instance, execution_time, picked, version)
        select 'refresh', principal_name, now(), false, 1 from oauth2_authorized_client
        """);
  }

  private String[] column(IntFunction<String> value) {
    return IntStream.range(0, connections).mapToObj(value).toArray(String[]::new);
  }

  /** The peer ends with its standard input, so it cannot outlive this process. */
  private Process launch() {
    List<String> flags = new ArrayList<>(rig.jvmFlags());
    flags.add("-Dorg.slf4j.simpleLogger.defaultLogLevel=warn");
    // By name: its libraries are not on this JVM's class path.
    ProcessBuilder command =
        Child.java(flags, "io.tokenkeeper.bench.peer.Peer", "jdbc:" + database.url(), ledger.url());
    String libraries =
        Unchecked.get(() -> Files.readString(Project.file("bench/target/peer.classpath")));
    Map<String, String> environment = command.environment();
    environment.remove("_JAVA_OPTIONS");
    environment.put("CLASSPATH", Project.file("bench/target/classes") + ":" + libraries.strip());
    environment.put("PGUSER", database.user());
    environment.put("PGPASSWORD", database.password());
    return Unchecked.get(command.redirectError(Rig.LOGS.resolve("spring.log").toFile())::start);
  }

  private void tell(String order) {
    Unchecked.run(
        () -> {
          process.getOutputStream().write((order + "\n").getBytes(UTF_8));
          process.getOutputStream().flush();
          // Some JVM flags print to standard output too.
          if (replies.lines().noneMatch("done"::equals)) {
            throw new IllegalStateException("Spring has ended: see " + Rig.LOGS + "/spring.log");
          }
        });
  }
}
