/** Kafka: the intake of connection events, dead letters, and the relay that empties the outbox. */
package io.tokenkeeper.messaging;
