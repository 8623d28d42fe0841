/** Real PostgreSQL, Kafka and OpenBao on loopback, each with the outages it can be put through. */
package io.tokenkeeper.sandbox.services;
