package io.tokenkeeper.store;

import io.quarkus.reactive.pg.client.PgPoolCreator;
import io.vertx.pgclient.PgBuilder;
import io.vertx.pgclient.PgConnectOptions;
import io.vertx.sqlclient.Pool;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** Sets up the reactive pool's connections for the worker's few, often repeated statements. */
@Singleton
public final class PoolTuning implements PgPoolCreator {
  /**
   * Each statement is planned once, and the table may be empty at that moment and hold millions of
   * rows an hour later. So the planner is left no choice but to go through an index.
   */
  private static final Map<String, String> SESSION =
      Map.of(
          "application_name", "tokenkeeper",
          "plan_cache_mode", "force_generic_plan",
          "enable_seqscan", "off",
          "enable_bitmapscan", "off",
          "enable_hashjoin", "off",
          "enable_mergejoin", "off",
          "jit", "off",
          "statement_timeout", "30s",
          "idle_in_transaction_session_timeout", "15s");

  /** Longer than any statement, so that only a dead or unused connection is closed. */
  private static final int SILENCE_SECONDS = 45;

  private static final int CONNECT_MILLIS = 5000;

  @Override
  public Pool create(Input input) {
    input.pgConnectOptionsList().forEach(PoolTuning::tune);
    return PgBuilder.pool()
        .with(
            input
                .poolOptions()
                .setConnectionTimeout(CONNECT_MILLIS)
                .setConnectionTimeoutUnit(TimeUnit.MILLISECONDS))
        .connectingTo(
            List.<io.vertx.sqlclient.SqlConnectOptions>copyOf(input.pgConnectOptionsList()))
        .using(input.vertx())
        .build();
  }

  public static PgConnectOptions tune(PgConnectOptions options) {
    SESSION.forEach(options::addProperty);
    options.setPreparedStatementCacheSqlFilter(sql -> true);
    options.setConnectTimeout(CONNECT_MILLIS);
    options.setIdleTimeout(SILENCE_SECONDS).setIdleTimeoutUnit(TimeUnit.SECONDS);
    return options;
  }
}
