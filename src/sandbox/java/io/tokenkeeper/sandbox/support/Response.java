package io.tokenkeeper.sandbox.support;

import com.fasterxml.jackson.databind.JsonNode;
import java.net.http.HttpHeaders;

/** An HTTP response, read to its end. */
public record Response(int status, HttpHeaders headers, String body) {
  public JsonNode json() {
    return Json.parse(body);
  }

  /** The header's first value, or the empty string. */
  public String header(String name) {
    return headers.firstValue(name).orElse("");
  }

  /** This response if it is a 2xx; throws otherwise. */
  public Response orThrow() {
    if (status / 100 != 2) {
      throw new IllegalStateException("HTTP " + status + ": " + body);
    }
    return this;
  }
}
