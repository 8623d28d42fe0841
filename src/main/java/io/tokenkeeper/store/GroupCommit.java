package io.tokenkeeper.store;

import io.tokenkeeper.connection.Event;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Writes a batch of rows with their events, history and once-keys, in one statement. */
final class GroupCommit {
  private static final int COLUMNS = ConnectionColumns.ALL.size();

  private static final String UPDATE =
      statement(
          """
          update connections c
          set {assignments}, updated_at = {now},
              refresh_log = substr(c.refresh_log || u.refreshes,
                greatest(1, length(c.refresh_log) + length(u.refreshes) - {log_bytes} + 1))
          from unnest({arrays}) as u({names}, refreshes)
          where c.id = u.id collate "C" and c.revision = u.revision - 1
          returning c.id
          """);

  private static final String INSERT =
      statement(
          """
          insert into connections ({names}, refresh_log, created_at, updated_at)
          select *, {now}::timestamptz, {now}::timestamptz from unnest({arrays})
          on conflict (id) do nothing
          returning id
          """);

  private final Database database;

  GroupCommit(Database database) {
    this.database = database;
  }

  /** Gives the ids of the rows written. The works are all of new rows, or all of stored ones. */
  Future<Set<String>> write(List<Work> works, Instant now) {
    List<Object> parameters = ConnectionColumns.arrays(works.stream().map(Work::after).toList());
    parameters.add(works.stream().map(work -> RefreshLog.pack(work.events)).toArray(Buffer[]::new));
    parameters.add(Sql.time(now));
    addEvents(parameters, works);
    addHistory(parameters, works);
    addKeys(parameters, works);
    String sql = works.get(0).after().revision() == 0 ? INSERT : UPDATE;
    return database
        .query(sql, parameters.toArray())
        .map(rows -> new HashSet<>(Arrays.asList(rows.iterator().next().getArrayOfStrings(0))));
  }

  private static void addEvents(List<Object> parameters, List<Work> works) {
    List<String> keys = new ArrayList<>();
    List<String> payloads = new ArrayList<>();
    for (Work work : works) {
      for (Event event : work.events) {
        keys.add(work.id);
        payloads.add(EventJson.cloudEvent(work.id, event));
      }
    }
    parameters.addAll(List.of(Sql.texts(keys), Sql.texts(payloads)));
  }

  private static void addHistory(List<Object> parameters, List<Work> works) {
    List<String> ids = new ArrayList<>();
    List<Event> events = new ArrayList<>();
    for (Work work : works) {
      for (Event event : work.events) {
        if (event.kind() != Event.Kind.REFRESHED) {
          ids.add(work.id);
          events.add(event);
        }
      }
    }
    parameters.add(Sql.texts(ids));
    parameters.add(events.stream().map(Event::sequence).toArray(Long[]::new));
    parameters.add(events.stream().map(event -> event.kind().type()).toArray(String[]::new));
    parameters.add(
        events.stream().map(event -> Sql.time(event.time())).toArray(OffsetDateTime[]::new));
    parameters.add(events.stream().map(EventJson::data).toArray(String[]::new));
    parameters.add(events.stream().map(Event::detail).toArray(String[]::new));
  }

  private static void addKeys(List<Object> parameters, List<Work> works) {
    List<String> ids = new ArrayList<>();
    List<UUID> keys = new ArrayList<>();
    for (Work work : works) {
      ids.addAll(Collections.nCopies(work.newKeys.size(), work.id));
      keys.addAll(work.newKeys);
    }
    parameters.addAll(List.of(Sql.texts(ids), Sql.keys(keys)));
  }

  /** "is true" turns each test for a written row into a hash look-up instead of a nested loop. */
  private static String statement(String write) {
    String sql =
        """
        with written as ({write}),
        published as (
          insert into outbox (destination, created_at, bytes, keys, payloads)
          select 'tokens', {now}, sum(octet_length(payload)), array_agg(id), array_agg(payload)
          from unnest({next}::text[], {next}::text[]) as e(id, payload)
          where (id in (select id from written)) is true
          having count(*) > 0),
        recorded as (
          insert into history
          select * from unnest({next}::text[], {next}::bigint[], {next}::text[],
                               {next}::timestamptz[], {next}::text[], {next}::text[])
            as h(id, sequence, type, happened_at, data, detail)
          where (id in (select id from written)) is true
          on conflict do nothing),
        remembered as (
          insert into seen_events
          select key, {now} from unnest({next}::text[], {next}::uuid[]) as s(id, key)
          where (id in (select id from written)) is true
          on conflict do nothing)
        select array(select id from written)
        """
            .replace("{write}", write)
            .replace("{names}", joined(column -> column.name()))
            .replace(
                "{assignments}",
                joined(column -> column.name() + " = u." + column.name())
                    .replace("id = u.id, revision", "revision"))
            .replace(
                "{arrays}",
                joined(column -> "{next}::" + column.type() + "[]") + ", {next}::bytea[]")
            .replace("{log_bytes}", String.valueOf(RefreshLog.BYTES));
    int nowAt = COLUMNS + 2;
    AtomicInteger position = new AtomicInteger();
    return Pattern.compile("\\{next}")
        .matcher(sql)
        .replaceAll(
            next -> "\\$" + position.updateAndGet(last -> last + 1 == nowAt ? last + 2 : last + 1))
        .replace("{now}", "$" + nowAt + "::timestamptz");
  }

  private static String joined(Function<ConnectionColumns.Column, String> part) {
    return ConnectionColumns.ALL.stream().map(part).collect(Collectors.joining(", "));
  }
}
