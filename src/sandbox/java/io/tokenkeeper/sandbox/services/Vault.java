package io.tokenkeeper.sandbox.services;

import com.fasterxml.jackson.databind.JsonNode;
import io.tokenkeeper.sandbox.support.Http;
import io.tokenkeeper.sandbox.support.Wait;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A dev-mode OpenBao or Vault, as its administrator sees it. Workers never get the root token. */
public final class Vault implements AutoCloseable {
  private static final Pattern UNSEAL_KEY = Pattern.compile("Unseal Key: ([A-Za-z0-9+/=]+)");

  private final String url;
  private final Http root;
  private final String unsealKey;
  private final Server server;

  /** The banner is what the server printed at start, which holds its unseal key. */
  public Vault(String url, String rootToken, String banner, Server server) {
    Matcher key = UNSEAL_KEY.matcher(banner);
    if (!key.find()) {
      throw new IllegalStateException("Vault printed no unseal key");
    }
    this.url = url;
    this.root = withToken(url, rootToken);
    this.unsealKey = key.group(1);
    this.server = server;
    root.post("/sys/auth/approle", Map.of("type", "approle")).orThrow();
  }

  public String url() {
    return url;
  }

  /** The API under /v1, with the root token. */
  public Http root() {
    return root;
  }

  /** The API under /v1, with what the role's policy allows. */
  public Http login(AppRole role) {
    Map<String, String> credentials =
        Map.of("role_id", role.roleId(), "secret_id", role.secretId());
    JsonNode reply = Http.at(url).post("/v1/auth/approle/login", credentials).orThrow().json();
    return withToken(url, reply.at("/auth/client_token").asText());
  }

  public void putPolicy(String name, String hcl) {
    root.put("/sys/policies/acl/" + name, Map.of("policy", hcl)).orThrow();
  }

  /** Creates a role and a policy of the same name. */
  public AppRole createRole(String name, String hcl) {
    putPolicy(name, hcl);
    String role = "/auth/approle/role/" + name;
    root.post(role, Map.of("token_policies", List.of(name), "token_ttl", "24h")).orThrow();
    return new AppRole(
        root.get(role + "/role-id").orThrow().json().at("/data/role_id").asText(),
        root.post(role + "/secret-id").orThrow().json().at("/data/secret_id").asText());
  }

  /** Makes it answer 503. */
  public void seal() {
    root.post("/sys/seal").orThrow();
  }

  public void unseal() {
    root.put("/sys/unseal", Map.of("key", unsealKey)).orThrow();
    Wait.until("Vault to unseal", Duration.ofSeconds(30), () -> root.isOk("/sys/health"));
  }

  /** Makes it take connections and answer nothing. */
  public void freeze() {
    server.suspend();
  }

  public void thaw() {
    server.resume();
  }

  @Override
  public void close() {
    server.close();
  }

  private static Http withToken(String url, String token) {
    return Http.at(url + "/v1").with("X-Vault-Token", token);
  }
}
