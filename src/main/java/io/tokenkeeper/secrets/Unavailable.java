package io.tokenkeeper.secrets;

/** A service that the work needs is out of reach for now. The message holds no secret. */
public final class Unavailable extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public Unavailable(String message) {
    super(message, null, false, false);
  }
}
