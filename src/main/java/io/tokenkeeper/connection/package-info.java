/**
 * The model and its decisions: when a token is due, how long to back off, and what each input does
 * to a connection. Plain Java with no I/O; the time and any randomness are passed in.
 */
package io.tokenkeeper.connection;
