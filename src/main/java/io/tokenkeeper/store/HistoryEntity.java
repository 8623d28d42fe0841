package io.tokenkeeper.store;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.Instant;
import org.hibernate.annotations.Immutable;
import org.jspecify.annotations.Nullable;

/** A row of {@code history}. */
@Entity
@Immutable
@Table(name = "history")
public class HistoryEntity {
  @Id String connectionId;
  @Id long sequence;
  String type;
  Instant happenedAt;
  String data;
  @Nullable String detail;

  HistoryEntity() {}

  Happening toHappening() {
    return new Happening(sequence, type, happenedAt, data, detail);
  }
}
