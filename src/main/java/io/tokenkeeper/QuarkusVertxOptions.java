package io.tokenkeeper;

import static java.util.Objects.requireNonNullElseGet;

import io.quarkus.vertx.VertxOptionsCustomizer;
import io.vertx.core.VertxOptions;
import jakarta.inject.Singleton;
import org.jspecify.annotations.Nullable;

/** Notes what Quarkus makes of the {@code quarkus.vertx.*} settings. It changes nothing. */
@Singleton
final class QuarkusVertxOptions implements VertxOptionsCustomizer {
  private volatile @Nullable VertxOptions seen;

  @Override
  public void accept(VertxOptions options) {
    seen = options;
  }

  /** After a live reload, dev mode keeps its Vert.x and shows no options, so the defaults apply. */
  VertxOptions get() {
    return requireNonNullElseGet(seen, VertxOptions::new);
  }
}
