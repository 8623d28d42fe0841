package io.tokenkeeper.sandbox.provider;

import io.tokenkeeper.sandbox.support.Http;

/** What a provider sends back to the platform's callback once the user has agreed. */
public record Consent(String redirectUri, String code, String state) {
  String location() {
    return redirectUri
        + (redirectUri.contains("?") ? "&" : "?")
        + "code="
        + Http.escape(code)
        + (state.isEmpty() ? "" : "&state=" + Http.escape(state));
  }
}
