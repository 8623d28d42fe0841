package io.tokenkeeper.importing;

import io.tokenkeeper.connection.Connection;
import io.tokenkeeper.connection.InvalidInput;
import io.tokenkeeper.connection.Transition;
import io.tokenkeeper.importing.file.ExportReader;
import io.tokenkeeper.importing.file.ExportRow;
import io.tokenkeeper.importing.file.ReadOptions;
import io.tokenkeeper.lifecycle.Commands;
import io.tokenkeeper.lifecycle.Handovers;
import io.tokenkeeper.provider.Provider;
import io.tokenkeeper.provider.Providers;
import io.tokenkeeper.secrets.Unavailable;
import io.tokenkeeper.store.Change;
import io.tokenkeeper.store.Connections;
import io.vertx.core.Future;
import jakarta.inject.Singleton;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.time.Clock;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Imports an export of existing tokens as it streams in. */
@Singleton
public final class Importer {
  /** The parameters that an import understands. */
  public static final List<String> PARAMETERS =
      List.of(
          "dry_run",
          "replace",
          "format",
          "encoding",
          "delimiter",
          "zone",
          "date_order",
          "serial_dates",
          "rounded_times");

  /** Any more wait their turn, unread, so that imports cannot fill the heap between them. */
  public static final int AT_ONCE = 2;

  /** The empty value is that of a bare {@code ?dry_run}. */
  private static final List<String> YES = List.of("true", "1", "");

  private static final List<String> NO = List.of("false", "0");

  /** Each row's id is remembered, to find repeats. */
  private static final int MOST_ROWS = 1_000_000;

  private final Semaphore turns = new Semaphore(AT_ONCE, true);
  private final Handovers handovers;
  private final Commands commands;
  private final Connections connections;
  private final List<String> providers;
  private final Clock clock;

  Importer(
      Handovers handovers,
      Commands commands,
      Connections connections,
      Providers providers,
      Clock clock) {
    this.handovers = handovers;
    this.commands = commands;
    this.connections = connections;
    this.providers = providers.all().stream().map(Provider::name).toList();
    this.clock = clock;
  }

  public static boolean isDryRun(Map<String, String> parameters) {
    return YES.contains(flagText(parameters, "dry_run"));
  }

  /**
   * Waits for its turn, and blocks until the last row is stored. The caller closes the stream. A
   * failure that comes part of the way through says how many rows are already stored.
   *
   * @throws InvalidInput for a wrong parameter, or a file that cannot be read to its end
   * @throws Unavailable in an outage
   */
  public ImportReport run(
      InputStream export,
      Map<String, String> parameters,
      @Nullable String contentType,
      Predicate<String> mayUseProvider) {
    boolean dryRun = flag(parameters, "dry_run");
    Admission admission =
        new Admission(handovers, providers, mayUseProvider, flag(parameters, "replace"));
    ReadOptions options = ReadOptions.from(parameters, contentType);
    Tally tally = new Tally(dryRun);
    Batch batch = new Batch(dryRun ? this::rehearse : commands::commitAll, tally);
    turns.acquireUninterruptibly();
    try {
      ExportReader reader = ExportReader.open(export, options);
      readAll(reader, admission, batch);
      return tally.report(reader.notes());
    } catch (InvalidInput e) {
      String[] fieldAndProblem = tally.explain(e.reason()).split(": ", 2);
      throw new InvalidInput(fieldAndProblem[0], fieldAndProblem[1]);
    } catch (UncheckedIOException e) {
      throw new InvalidInput("file", tally.explain("stopped arriving before its end"));
    } catch (Unavailable e) {
      throw new Unavailable(tally.explain(String.valueOf(e.getMessage())));
    } finally {
      turns.release();
    }
  }

  private void readAll(ExportReader reader, Admission admission, Batch batch) {
    long count = 0;
    try {
      for (ExportRow row = reader.next(); row != null; row = reader.next()) {
        if (++count > MOST_ROWS) {
          throw new InvalidInput("file", "has more than " + MOST_ROWS + " rows; split it");
        }
        add(row, admission, batch);
        if (batch.isFull()) {
          batch.settle();
        }
      }
    } catch (InvalidInput unreadable) {
      // So that what goes in does not depend on where a batch happened to end.
      batch.settle();
      throw unreadable;
    }
    batch.settle();
  }

  private void add(ExportRow row, Admission admission, Batch batch) {
    if (row instanceof ExportRow.Rejected rejected) {
      batch.refuse(row.line(), rejected.reason());
    } else if (row instanceof ExportRow.Valid valid) {
      try {
        batch.add(row.line(), admission.admit(valid, clock.instant()), valid.tokens());
      } catch (InvalidInput e) {
        batch.refuse(row.line(), e.reason());
      }
    }
  }

  /** Makes the very decisions of a real import, and commits none. */
  private List<Future<Transition>> rehearse(List<Change> changes) {
    Future<Function<String, Connection>> stored =
        connections.load(changes.stream().map(Change::connectionId).toList());
    return changes.stream().map(change -> stored.map(rows -> decide(change, rows))).toList();
  }

  private Transition decide(Change change, Function<String, Connection> rows) {
    return change.decision().apply(rows.apply(change.connectionId()), clock.instant());
  }

  private static boolean flag(Map<String, String> parameters, String name) {
    String text = flagText(parameters, name);
    if (!YES.contains(text) && !NO.contains(text)) {
      throw new InvalidInput(name, "must be true, false, 1 or 0");
    }
    return YES.contains(text);
  }

  private static String flagText(Map<String, String> parameters, String name) {
    return parameters.getOrDefault(name, "false").toLowerCase(Locale.ROOT);
  }
}
