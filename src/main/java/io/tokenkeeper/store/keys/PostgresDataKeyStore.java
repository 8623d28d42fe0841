package io.tokenkeeper.store.keys;

import io.tokenkeeper.encryption.DataKeyStore;
import io.tokenkeeper.encryption.WrappedDataKey;
import io.tokenkeeper.store.database.Database;
import io.tokenkeeper.store.database.SqlValues;
import io.vertx.core.Future;
import io.vertx.sqlclient.Row;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * The table of wrapped data keys. A replica is not ready before it has read them, and Hibernate's
 * first query loads a thousand classes, so these are native statements.
 */
@Singleton
final class PostgresDataKeyStore implements DataKeyStore {
  private static final String SELECT = "select id, wrapped, created_at from data_keys where ";

  private final Database database;

  PostgresDataKeyStore(Database database) {
    this.database = database;
  }

  @Override
  public Future<Void> save(WrappedDataKey key) {
    return database
        .update(
            """
            insert into data_keys (id, wrapped, created_at) values ($1, $2, $3)
            on conflict (id) do update set wrapped = $2, created_at = $3
            """,
            key.id(),
            key.wrapped(),
            SqlValues.time(key.createdAt()))
        .mapEmpty();
  }

  @Override
  public Future<Optional<WrappedDataKey>> find(long id) {
    return database
        .list(SELECT + "id = $1", PostgresDataKeyStore::key, id)
        .map(found -> found.stream().findFirst());
  }

  @Override
  public Future<List<WrappedDataKey>> createdSince(Instant time) {
    return database.list(
        SELECT + "created_at >= $1 order by created_at",
        PostgresDataKeyStore::key,
        SqlValues.time(time));
  }

  private static WrappedDataKey key(Row row) {
    return new WrappedDataKey(row.getLong(0), row.getString(1), SqlValues.instant(row, 2));
  }
}
