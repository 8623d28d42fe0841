package io.tokenkeeper.interop;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tokenkeeper.sandbox.support.Http;
import io.tokenkeeper.sandbox.support.Response;
import java.net.URI;
import java.net.URLDecoder;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Collectors;

/** Form encoding, in request bodies and in query strings. */
final class Forms {
  private Forms() {}

  static Response post(Http http, String path, Map<String, String> fields) {
    String body =
        fields.entrySet().stream()
            .map(field -> Http.escape(field.getKey()) + "=" + Http.escape(field.getValue()))
            .collect(Collectors.joining("&"));
    return http.send("POST", path, "application/x-www-form-urlencoded", body.getBytes(UTF_8));
  }

  static Map<String, String> query(URI url) {
    return Arrays.stream(url.getRawQuery().split("&", -1))
        .map(pair -> pair.split("=", 2))
        .collect(Collectors.toMap(pair -> pair[0], pair -> URLDecoder.decode(pair[1], UTF_8)));
  }
}
