package io.tokenkeeper.sandbox.services;

/** The process or container behind a service. */
public interface Server extends AutoCloseable {
  /** Begins an outage. */
  void suspend();

  /** Ends the outage: the same address and the same data. Does nothing when there is none. */
  void resume();

  @Override
  void close();
}
