package io.tokenkeeper.store;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.Instant;
import jakarta.persistence.IdClass;
import org.hibernate.annotations.Immutable;
import org.jspecify.annotations.Nullable;

/** A row of {@code history}. */
@Entity
@Immutable
@Table(name = "history")
@IdClass(HistoryEntity.Position.class)
public class HistoryEntity {
  /** The primary key. */
  public record Position(String connectionId, long sequence) {}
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
