/**
 * The HTTP API: a table of routes behind one gateway that authenticates, checks roles, honours
 * {@code Idempotency-Key} and audits. It sits on Vert.x directly, because an id may be any text and
 * so needs the raw path, and because an upload must reach the importer unparsed and unbuffered.
 */
package io.tokenkeeper.api;
