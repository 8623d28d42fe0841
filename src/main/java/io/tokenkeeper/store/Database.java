package io.tokenkeeper.store;

import io.tokenkeeper.config.Settings;
import io.tokenkeeper.secrets.Unavailable;
import io.vertx.core.Future;
import io.vertx.pgclient.PgException;
import io.vertx.sqlclient.Pool;
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.RowSet;
import io.vertx.sqlclient.SqlConnection;
import io.vertx.sqlclient.Tuple;
import jakarta.inject.Inject;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.stream.StreamSupport;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Runs native statements under a deadline. A failure is {@link Unavailable}, unless it is the
 * statement's own data that PostgreSQL refuses, which trying again cannot mend.
 */
@Singleton
public final class Database {
  private static final Logger LOG = Logger.getLogger(Database.class);

  /** The SQLSTATE classes of bad values, broken constraints and exceeded limits. */
  private static final Set<String> DATA_ERRORS = Set.of("22", "23", "54");

  private final Pool pool;
  private final long timeoutMillis;
  private final AtomicBoolean up;

  @Inject
  public Database(Pool pool, Settings settings) {
    this(pool, settings.databaseTimeout().toMillis(), new AtomicBoolean(true));
  }

  private Database(Pool pool, long timeoutMillis, AtomicBoolean up) {
    this.pool = pool;
    this.timeoutMillis = timeoutMillis;
    this.up = up;
  }

  /** The same database, under a deadline that is no longer than the given one. */
  public Database impatient(Duration deadline) {
    return new Database(pool, Math.min(timeoutMillis, deadline.toMillis()), up);
  }

  /** Whether the last statement reached PostgreSQL. */
  public boolean isUp() {
    return up.get();
  }

  Future<RowSet<Row>> query(String sql, @Nullable Object... parameters) {
    return guarded(pool.preparedQuery(sql).execute(Tuple.wrap(parameters)));
  }

  <T> Future<List<T>> list(String sql, Function<Row, T> reader, @Nullable Object... parameters) {
    return query(sql, parameters)
        .map(rows -> StreamSupport.stream(rows.spliterator(), false).map(reader).toList());
  }

  /** Gives the number of rows touched. */
  Future<Integer> update(String sql, @Nullable Object... parameters) {
    return query(sql, parameters).map(RowSet::rowCount);
  }

  <T> Future<T> transaction(Function<SqlConnection, Future<T>> work) {
    return guarded(pool.withTransaction(work));
  }

  <T> Future<T> guarded(Future<T> work) {
    return work.timeout(timeoutMillis, TimeUnit.MILLISECONDS)
        .transform(
            result ->
                result.succeeded()
                    ? reached(result.result())
                    : Future.failedFuture(classify(result.cause())));
  }

  private <T> Future<T> reached(T result) {
    if (!up.get() && !up.getAndSet(true)) {
      LOG.info("PostgreSQL answers again");
    }
    return Future.succeededFuture(result);
  }

  private Throwable classify(Throwable failure) {
    String state = "";
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      state = cause instanceof PgException refusal ? refusal.getSqlState() : state;
    }
    if (state.length() > 2 && DATA_ERRORS.contains(state.substring(0, 2))) {
      return failure;
    }
    // A deadlock is worth another try, and says nothing against the server.
    if (!state.startsWith("40") && up.getAndSet(false)) {
      LOG.warn("PostgreSQL is out of reach: " + failure);
    }
    return new Unavailable("PostgreSQL is out of reach");
  }
}
