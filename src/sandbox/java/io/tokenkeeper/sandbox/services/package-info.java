/** Real PostgreSQL, Kafka and Vault on loopback, each with the outages it can be put through. */
package io.tokenkeeper.sandbox.services;
