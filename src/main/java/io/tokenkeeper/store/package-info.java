/**
 * Everything that touches PostgreSQL. Hibernate Reactive owns the entities and their reads; the
 * claim, the group commit and other work on many rows at once are single native statements.
 */
package io.tokenkeeper.store;
