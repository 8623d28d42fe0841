package io.tokenkeeper.config;

import io.smallrye.config.ConfigSourceContext;
import io.smallrye.config.ConfigSourceFactory;
import io.smallrye.config.ConfigValue;
import io.smallrye.config.PropertiesConfigSource;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.eclipse.microprofile.config.spi.ConfigSource;

/** Switches traces and OIDC on when they are given an address, and leaves them off otherwise. */
public final class DerivedSettings implements ConfigSourceFactory {
  /** Below every source that an operator can write to. */
  private static final int ORDINAL = 100;

  @Override
  public Iterable<ConfigSource> getConfigSources(ConfigSourceContext context) {
    Map<String, String> derived = new HashMap<>();
    String endpoint = value(context, "tokenkeeper.telemetry.otlp-endpoint");
    derived.put("quarkus.otel.sdk.disabled", String.valueOf(endpoint.isEmpty()));
    if (!endpoint.isEmpty()) {
      derived.put("quarkus.otel.exporter.otlp.endpoint", endpoint);
    }
    boolean oidc = !value(context, "quarkus.oidc.auth-server-url").isEmpty();
    derived.put("quarkus.oidc.tenant-enabled", String.valueOf(oidc));
    return List.of(new PropertiesConfigSource(derived, "DerivedSettings", ORDINAL));
  }

  private static String value(ConfigSourceContext context, String name) {
    ConfigValue value = context.getValue(name);
    return value == null || value.getValue() == null ? "" : value.getValue().strip();
  }
}
