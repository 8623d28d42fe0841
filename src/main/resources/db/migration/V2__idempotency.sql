-- One row for each Idempotency-Key. While its request runs there is no answer, and expires_at is a
-- lease that the holder renews, so the key of a crashed replica comes free.
create table idempotency_keys (
  key           uuid primary key,
  holder        uuid        not null,
  sealed_answer bytea,
  expires_at    timestamptz not null
);
alter table idempotency_keys alter sealed_answer set statistics 0;
create index idempotency_keys_age on idempotency_keys (expires_at);
