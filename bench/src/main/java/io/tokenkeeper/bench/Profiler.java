package io.tokenkeeper.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tokenkeeper.sandbox.support.Unchecked;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Looks inside the worker and PostgreSQL. */
final class Profiler {
  private static final Pattern HISTOGRAM_TOTAL = Pattern.compile("(?m)^Total\\s+\\d+\\s+(\\d+)");
  private static final Pattern RESIDENT = Pattern.compile("(?m)^VmRSS:\\s+(\\d+) kB");
  private static final String STATEMENTS =
      """
      select concat_ws(' | ', round(total_exec_time), calls, rows,
        shared_blks_hit + shared_blks_read, round(wal_bytes / 1048576, 1),
        '`' || replace(left(regexp_replace(query, '[[:space:]]+', ' ', 'g'), 140), '|', '¦') || '`')
      from pg_stat_statements where dbid <> (select oid from pg_database where datname = 'admin')
      order by total_exec_time desc limit 12
      """;

  private final Rig rig;
  private final LongSupplier workerPid;
  private List<String> statements = List.of();

  Profiler(Rig rig, LongSupplier workerPid) {
    this.rig = rig;
    this.workerPid = workerPid;
  }

  /** Runs the work under the profiles that were asked for, which replace the earlier ones. */
  <T> T watchIf(boolean measured, Supplier<T> work) {
    Optional<Path> recording = measured ? rig.options().jfr() : Optional.empty();
    boolean sql = measured && rig.options().profile();
    if (recording.isPresent()) {
      Unchecked.run(() -> Files.createDirectories(recording.get().getParent()));
      jcmd("JFR.start", "name=bench", "settings=profile");
    }
    if (sql) {
      rig.admin().query("select pg_stat_statements_reset()");
    }
    T result = work.get();
    if (sql) {
      statements = rig.admin().query(STATEMENTS);
    }
    recording.ifPresent(file -> jcmd("JFR.stop", "name=bench", "filename=\"" + file + "\""));
    return result;
  }

  void printStatements() {
    if (!statements.isEmpty()) {
      Table table =
          new Table("Costliest statements", "ms", "Calls", "Rows", "Blocks", "WAL MiB", "SQL");
      statements.forEach(table::row);
      table.print();
      statements = List.of();
    }
  }

  /** The bytes that survive a full collection, which this forces. */
  long liveHeap() {
    Matcher total = HISTOGRAM_TOTAL.matcher(jcmd("GC.class_histogram"));
    if (!total.find()) {
      throw new IllegalStateException("jcmd printed no histogram of the heap");
    }
    return Long.parseLong(total.group(1));
  }

  /** Pages of files that the worker has mapped count too. */
  long residentBytes() {
    Path status = Path.of("/proc", Long.toString(workerPid.getAsLong()), "status");
    Matcher resident = RESIDENT.matcher(Unchecked.get(() -> Files.readString(status)));
    if (!resident.find()) {
      throw new IllegalStateException("The worker has ended");
    }
    return 1024 * Long.parseLong(resident.group(1));
  }

  private String jcmd(String... arguments) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "jcmd").toString());
    command.add(Long.toString(workerPid.getAsLong()));
    command.addAll(List.of(arguments));
    return Unchecked.get(
        () -> {
          Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
          String output = new String(process.getInputStream().readAllBytes(), UTF_8);
          if (process.waitFor() != 0) {
            throw new IllegalStateException("jcmd failed: " + output);
          }
          return output;
        });
  }
}
