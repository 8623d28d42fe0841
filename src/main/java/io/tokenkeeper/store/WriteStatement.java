package io.tokenkeeper.store;

import io.tokenkeeper.connection.Event;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The forms of the group commit's one statement. Its parameters are the time, an array for each
 * column, the packed refreshes, the events, and then any history and once-keys.
 */
final class WriteStatement {
  private static final String UPDATE_ROWS =
      """
      update connections c
      set {assignments}, updated_at = $1,
          refresh_log = substr(c.refresh_log || u.refreshes,
            greatest(1, length(c.refresh_log) + length(u.refreshes) - {log_bytes} + 1))
      from unnest({arrays}) as u({names}, refreshes)
      where c.id = u.id collate "C" and c.revision = u.revision - 1
      returning c.id
      """;

  private static final String INSERT_ROWS =
      """
      insert into connections ({names}, refresh_log, created_at, updated_at)
      select *, $1::timestamptz, $1::timestamptz from unnest({arrays})
      on conflict (id) do nothing
      returning id
      """;

  // "is true" turns each test for a written row into a hash look-up instead of a nested loop.
  private static final String PUBLISH =
      """
      , published as (
        insert into outbox (destination, created_at, bytes, keys, payloads)
        select 'tokens', $1, sum(octet_length(payload)), array_agg(id), array_agg(payload)
        from unnest({next}::text[], {next}::text[]) as e(id, payload)
        where (id in (select id from written)) is true
        having count(*) > 0)
      """;

  private static final String RECORD =
      """
      , recorded as (
        insert into history
        select * from unnest({next}::text[], {next}::bigint[], {next}::text[],
                             {next}::timestamptz[], {next}::text[], {next}::text[])
          as h(id, sequence, type, happened_at, data, detail)
        where (id in (select id from written)) is true
        on conflict do nothing)
      , remembered as (
        insert into seen_events
        select key, $1 from unnest({next}::text[], {next}::uuid[]) as s(id, key)
        where (id in (select id from written)) is true
        on conflict do nothing)
      """;

  static final WriteStatement INSERT = new WriteStatement(INSERT_ROWS, ConnectionColumns.ALL, true);
  static final WriteStatement UPDATE = new WriteStatement(UPDATE_ROWS, ConnectionColumns.ALL, true);

  /** Nearly every write is a plain refresh, which needs less than half of the parameters. */
  static final WriteStatement ROUTINE =
      new WriteStatement(UPDATE_ROWS, ConnectionColumns.ROUTINE, false);

  final List<ConnectionColumns.Column> columns;
  final boolean records;
  final String sql;

  private WriteStatement(String write, List<ConnectionColumns.Column> columns, boolean records) {
    this.columns = columns;
    this.records = records;
    List<String> names = columns.stream().map(ConnectionColumns.Column::name).toList();
    String text =
        ("with written as ("
                + write
                + ")"
                + PUBLISH
                + (records ? RECORD : "")
                + "select array(select id from written)")
            .replace("{names}", String.join(", ", names))
            .replace(
                "{assignments}",
                joined(
                    names.stream()
                        .filter(name -> !name.equals("id"))
                        .map(name -> name + " = u." + name)))
            .replace(
                "{arrays}",
                joined(columns.stream().map(column -> "{next}::" + column.type() + "[]"))
                    + ", {next}::bytea[]")
            .replace("{log_bytes}", String.valueOf(RefreshLog.BYTES));
    AtomicInteger position = new AtomicInteger(1);
    sql =
        Pattern.compile("\\{next}")
            .matcher(text)
            .replaceAll(next -> "\\$" + position.incrementAndGet());
  }

  static WriteStatement of(Work work) {
    if (work.after().revision() == 0) {
      return INSERT;
    }
    boolean routine =
        work.newKeys.isEmpty()
            && work.events.size() == 1
            && work.events.get(0).kind() == Event.Kind.REFRESHED
            && ConnectionColumns.differOnlyInRoutine(work.before(), work.after());
    return routine ? ROUTINE : UPDATE;
  }

  private static String joined(Stream<String> parts) {
    return parts.collect(Collectors.joining(", "));
  }
}
