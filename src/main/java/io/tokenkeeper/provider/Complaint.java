package io.tokenkeeper.provider;

import java.util.Set;

/**
 * What a reply says went wrong, in the provider's own words, which may hold a secret.
 *
 * @param status the HTTP status, or the error status inside the envelope of a 2xx
 * @param codes every error code found, in lower case
 * @param page whether the body was prose, as a gateway's error page is
 */
record Complaint(int status, Set<String> codes, String description, boolean page) {
  boolean hasAny(Set<String> wanted) {
    return codes.stream().anyMatch(wanted::contains);
  }

  @Override
  public String toString() {
    return "Complaint " + status;
  }
}
