-- One row is the whole state of a connection. Every write is conditional on its revision.
create table connections (
  -- Indexed columns come first: each update compares them, and finds an early one sooner.
  updated_at           timestamptz not null,
  expired              boolean     not null,
  -- The schedule: the next call, and the next thing to notice.
  urgent               boolean     not null,
  due_at               timestamptz,
  check_at             timestamptz,
  due_provider         text collate "C",
  id                   text collate "C",
  status               text        not null,
  -- No index names the lease, so a claim is a heap-only update. The claims table finds lapsed ones.
  lease_id             bigint,
  lease_until          timestamptz,
  lease_task           bigint,
  lease_lapsed         boolean     not null,
  due_task             bigint,
  revision             bigint      not null,
  sequence             bigint      not null,
  token_version        bigint      not null,
  created_at           timestamptz not null,
  provider             text        not null,
  account              text,
  params               text,
  metadata             text,
  -- What is remembered of earlier grants.
  grants               bigint      not null,
  disconnected_through bigint      not null,
  decided_at           timestamptz not null,
  origin               bigint      not null,
  origin_spent         boolean     not null,
  -- The current grant, if any.
  refresh_fixed        boolean     not null,
  refresh_urgent       boolean     not null,
  cycle_seconds        integer     not null,
  grant_number         bigint,
  issued_at            timestamptz,
  expires_at           timestamptz,
  refresh_expires_at   timestamptz,
  grant_expires_at     timestamptz,
  refresh_at           timestamptz,
  token_type           text,
  scopes               text,
  sealed_access        bytea,
  sealed_refresh       bytea,
  sealed_extras        bytea,
  -- JSON, and null on a healthy row: failures and notices; a waiting exchange and revocations.
  health               text,
  errands              text,
  -- The last routine refreshes, packed, which would otherwise be most of the history table.
  refresh_log          bytea       not null,

  -- Each refresh adds an entry beside the old one. Spare room lets those wait for vacuum, instead
  -- of being cleared away page by page in the middle of a commit.
  primary key (id) with (fillfactor = 60, deduplicate_items = off),
  constraint known_status
    check (status in ('pending', 'active', 'needs_reauth', 'revoking', 'disconnected')),
  constraint active_has_a_token
    check (status <> 'active' or sealed_access is not null or sealed_refresh is not null),
  constraint only_active_has_an_access_token check (status = 'active' or sealed_access is null),
  constraint tombstone_is_empty
    check (status <> 'disconnected' or (sealed_refresh is null and errands is null)),
  constraint whole_schedule check ((due_at is null) = (due_provider is null)),
  constraint whole_lease check ((lease_id is null) = (lease_until is null))
) with (
  fillfactor = 75,
  autovacuum_vacuum_scale_factor = 0.05,
  autovacuum_vacuum_cost_delay = 1,
  -- Refreshes change every row each hour, and no plan with it.
  autovacuum_analyze_scale_factor = 2
);
-- Ciphertext does not compress.
alter table connections
  alter sealed_access set storage external, alter sealed_refresh set storage external;
-- The planner's statistics keep sample values, and an erased secret must not live on in them.
alter table connections
  alter sealed_access set statistics 0, alter sealed_refresh set statistics 0,
  alter sealed_extras set statistics 0, alter errands set statistics 0;

create index connections_due on connections (due_provider, urgent, due_at) where due_at is not null;
create index connections_check on connections (check_at) where check_at is not null;
create index connections_unusual on connections (status, id) where status <> 'active';
create index connections_expired on connections (id) where expired;
create index connections_tombstones on connections (updated_at) where status = 'disconnected';

-- The index on connections.account. It is a table, which triggers keep, because PostgreSQL would
-- add to a real index at every refresh.
create table accounts (
  account       text collate "C" not null,
  connection_id text collate "C" not null,
  primary key (account, connection_id)
);

create function list_accounts() returns trigger language plpgsql as $$
begin
  insert into accounts select account, id from touched where account is not null;
  return null;
end $$;

-- After a delete, the fields of "new" are null.
create function move_account() returns trigger language plpgsql as $$
begin
  delete from accounts where account = old.account collate "C" and connection_id = old.id;
  insert into accounts select new.account, new.id where new.account is not null;
  return null;
end $$;

create trigger account_inserts after insert on connections
  referencing new table as touched for each statement execute function list_accounts();
create trigger account_updates after update of account on connections
  for each row when (old.account is distinct from new.account) execute function move_account();
create trigger account_deletes after delete on connections
  for each row when (old.account is not null) execute function move_account();

-- One row for each batch of leases.
create table claims (
  id          bigint primary key,
  provider    text        not null,
  until       timestamptz not null,
  connections text[]      not null
) with (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 1000);
alter table claims alter connections set storage external, alter connections set statistics 0;

-- One row for the events of each commit. They live for milliseconds, so they are not compressed.
create table outbox (
  destination text        not null check (destination in ('tokens', 'dead_letters')),
  id          bigint generated always as identity,
  created_at  timestamptz not null,
  bytes       bigint      not null,
  keys        text[]      not null,
  payloads    text[]      not null,
  primary key (destination, id)
) with (
  autovacuum_vacuum_scale_factor = 0,
  autovacuum_vacuum_threshold = 1000,
  toast.autovacuum_vacuum_scale_factor = 0,
  toast.autovacuum_vacuum_threshold = 1000
);
alter table outbox
  alter keys set storage external, alter payloads set storage external,
  alter keys set statistics 0, alter payloads set statistics 0;

create table history (
  connection_id text collate "C" not null,
  sequence      bigint      not null,
  type          text        not null,
  happened_at   timestamptz not null,
  data          text        not null,
  detail        text,
  primary key (connection_id, sequence)
);
create index history_age on history (happened_at);

-- Hashes of what must apply only once: an event's source and id, an authorization's state.
create table seen_events (
  key     uuid primary key,
  seen_at timestamptz not null
);
create index seen_events_age on seen_events (seen_at);

-- The highest sequence of any purged tombstone. A new row starts above it, so that an id which
-- comes back never repeats a number.
create table sequence_floor (
  sequence bigint not null
);
insert into sequence_floor values (0);

create table data_keys (
  id         bigint primary key,
  wrapped    text        not null,
  created_at timestamptz not null
);
create index data_keys_age on data_keys (created_at);

create table provider_state (
  name       text collate "C" primary key,
  paused     boolean     not null default false,
  held_until timestamptz not null default 'epoch',
  next_slot  timestamptz not null default 'epoch'
);

create table leaders (
  role   text primary key,
  holder uuid        not null,
  until  timestamptz not null
);

create table authorizations (
  state_key       uuid primary key,
  connection_id   text        not null,
  provider        text        not null,
  account         text,
  params          text,
  metadata        text,
  redirect_uri    text        not null,
  scopes          text        not null,
  sealed_verifier bytea       not null,
  expires_at      timestamptz not null
);
alter table authorizations alter sealed_verifier set statistics 0;
create index authorizations_age on authorizations (expires_at);

create table dead_letters (
  id              uuid primary key,
  received_at     timestamptz not null,
  topic           text        not null,
  record_partition integer    not null,
  record_offset   bigint      not null,
  record_key      text,
  reason          text        not null,
  sealed_original bytea,
  replayed_at     timestamptz,
  constraint kept_until_replayed check ((sealed_original is null) = (replayed_at is not null))
);
alter table dead_letters alter sealed_original set statistics 0;
create index dead_letters_age on dead_letters (received_at, id);
create index dead_letters_waiting on dead_letters (received_at, id) where replayed_at is null;

-- Counts of connections, as changes that add up. Writers only append, so they never wait for each
-- other, and a routine refresh adds nothing. A periodic job folds the rows together.
create table tallies (
  provider    text             not null,
  status      text             not null,
  connections bigint           not null,
  expired     bigint           not null,
  demand      double precision not null
) with (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 1000);

create function tally_rows() returns trigger language plpgsql as $$
declare
  sign integer := case tg_op when 'INSERT' then 1 else -1 end;
begin
  insert into tallies
  select provider, status, sign * count(*), sign * count(*) filter (where expired),
         sign * coalesce(sum(1::float8 / nullif(cycle_seconds, 0)), 0)
  from touched group by provider, status;
  return null;
end $$;

create function tally_change() returns trigger language plpgsql as $$
begin
  insert into tallies values
    (old.provider, old.status, -1, -(old.expired::integer),
     coalesce(-1::float8 / nullif(old.cycle_seconds, 0), 0)),
    (new.provider, new.status, 1, new.expired::integer,
     coalesce(1::float8 / nullif(new.cycle_seconds, 0), 0));
  return null;
end $$;

create trigger tally_inserts after insert on connections
  referencing new table as touched for each statement execute function tally_rows();
create trigger tally_deletes after delete on connections
  referencing old table as touched for each statement execute function tally_rows();
create trigger tally_updates after update of provider, status, expired, cycle_seconds on connections
  for each row
  when (old.provider <> new.provider or old.status <> new.status or old.expired <> new.expired
        or old.cycle_seconds <> new.cycle_seconds)
  execute function tally_change();
