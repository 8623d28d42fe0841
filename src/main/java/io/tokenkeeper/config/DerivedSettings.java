package io.tokenkeeper.config;

import io.smallrye.config.ConfigSourceInterceptor;
import io.smallrye.config.ConfigSourceInterceptorContext;
import io.smallrye.config.ConfigValue;
import org.jspecify.annotations.Nullable;

/**
 * Switches traces and OIDC on when they are given an address, and leaves them off otherwise. It is
 * an interceptor because a source factory would not see the files of QUARKUS_CONFIG_LOCATIONS.
 */
public final class DerivedSettings implements ConfigSourceInterceptor {
  private static final long serialVersionUID = 1L;
  private static final String TRACES = "tokenkeeper.telemetry.otlp-endpoint";
  private static final String OIDC = "quarkus.oidc.auth-server-url";

  /** Above the defaults, and below every source that an operator can write to. */
  private static final int ORDINAL = 100;

  @Override
  public @Nullable ConfigValue getValue(ConfigSourceInterceptorContext context, String name) {
    ConfigValue given = context.proceed(name);
    if (given != null && given.getConfigSourceOrdinal() > ORDINAL) {
      return given;
    }
    String derived =
        switch (name) {
          case "quarkus.otel.sdk.disabled" -> String.valueOf(value(context, TRACES).isEmpty());
          case "quarkus.otel.exporter.otlp.endpoint" -> value(context, TRACES);
          case "quarkus.oidc.tenant-enabled" -> String.valueOf(!value(context, OIDC).isEmpty());
          default -> "";
        };
    return derived.isEmpty()
        ? given
        : ConfigValue.builder()
            .withName(name)
            .withValue(derived)
            .withRawValue(derived)
            .withConfigSourceName("DerivedSettings")
            .withConfigSourceOrdinal(ORDINAL)
            .build();
  }

  private static String value(ConfigSourceInterceptorContext context, String name) {
    ConfigValue value = context.proceed(name);
    return value == null || value.getValue() == null ? "" : value.getValue().strip();
  }
}
