package io.tokenkeeper.interop;

import io.tokenkeeper.sandbox.support.Http;
import io.tokenkeeper.sandbox.support.Response;
import java.net.URI;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * One user's visit to one site: it keeps cookies, follows redirects and submits forms. A redirect
 * to any other site becomes its location and is not fetched.
 *
 * <p>The JDK's cookie store would withhold Keycloak's cookies, which are marked Secure even on
 * loopback, where real browsers send them all the same.
 */
final class Browser {
  private static final int MAX_REDIRECTS = 10;
  private static final Pattern FORM = Pattern.compile("(?s)<form\\b([^>]*)>(.*?)</form>");
  private static final Pattern HIDDEN = Pattern.compile("<input\\b[^>]*type=\"hidden\"[^>]*>");
  private static final Pattern COOKIE_PATH = Pattern.compile("(?i);\\s*path=([^;]*)");

  /** A cookie's name and path, which together identify it. */
  private record Slot(String name, String path) {}

  private final URI site;
  private final Map<Slot, String> cookies = new LinkedHashMap<>();
  private URI location;
  private String page = "";

  Browser(URI site) {
    this.site = site;
    this.location = site;
  }

  URI location() {
    return location;
  }

  void open(URI url) {
    location = url;
    for (int redirects = 0; isOnSite(); redirects++) {
      if (redirects > MAX_REDIRECTS) {
        throw new IllegalStateException("Too many redirects at " + location);
      }
      Optional<URI> next = receive(request().get(""));
      if (next.isEmpty()) {
        return;
      }
      location = next.get();
    }
  }

  /** Submits the page's first form with its hidden fields and the given ones. */
  void submit(Map<String, String> entered) {
    Matcher form = FORM.matcher(page);
    if (!form.find()) {
      throw new IllegalStateException("No form at " + location + ":\n" + page);
    }
    Map<String, String> fields = new HashMap<>();
    HIDDEN
        .matcher(form.group(2))
        .results()
        .forEach(
            input ->
                fields.put(attribute(input.group(), "name"), attribute(input.group(), "value")));
    fields.putAll(entered);
    post(location.resolve(attribute(form.group(1), "action")), fields);
  }

  void post(URI url, Map<String, String> fields) {
    location = url;
    receive(Forms.post(request(), "", fields)).ifPresent(this::open);
  }

  private boolean isOnSite() {
    return site.getAuthority().equals(location.getAuthority());
  }

  private Http request() {
    if (!isOnSite()) {
      throw new IllegalStateException(location + " is not on " + site.getAuthority());
    }
    String header =
        cookies.entrySet().stream()
            .filter(cookie -> location.getPath().startsWith(cookie.getKey().path()))
            .map(cookie -> cookie.getKey().name() + "=" + cookie.getValue())
            .collect(Collectors.joining("; "));
    Http http = Http.at(location.toString()).with("Accept", "text/html");
    return header.isEmpty() ? http : http.with("Cookie", header);
  }

  /** Returns where the response redirects to, if it does. */
  private Optional<URI> receive(Response response) {
    response.headers().allValues("Set-Cookie").forEach(this::keep);
    if (response.status() / 100 == 3) {
      page = "";
      return Optional.of(location.resolve(response.header("Location")));
    }
    page = response.orThrow().body();
    return Optional.empty();
  }

  /** No cookie expires within a visit, and both servers empty the ones that they delete. */
  private void keep(String setCookie) {
    String[] pair = setCookie.split(";", 2)[0].split("=", 2);
    Matcher path = COOKIE_PATH.matcher(setCookie);
    Slot slot = new Slot(pair[0], path.find() ? path.group(1) : "/");
    if (pair[1].isEmpty()) {
      cookies.remove(slot);
    } else {
      cookies.put(slot, pair[1]);
    }
  }

  private static String attribute(String tag, String name) {
    Matcher value = Pattern.compile("\\s" + name + "=\"([^\"]*)\"").matcher(tag);
    return value.find() ? value.group(1).replace("&amp;", "&") : "";
  }
}
