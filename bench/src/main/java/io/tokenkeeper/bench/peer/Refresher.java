package io.tokenkeeper.bench.peer;

import com.github.kagkarlsson.scheduler.Scheduler;
import com.github.kagkarlsson.scheduler.task.CompletionHandler;
import com.github.kagkarlsson.scheduler.task.Task;
import com.github.kagkarlsson.scheduler.task.helper.Tasks;
import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import org.apache.hc.client5.http.impl.classic.CloseableHttpClient;
import org.apache.hc.client5.http.impl.classic.HttpClients;
import org.apache.hc.client5.http.impl.io.PoolingHttpClientConnectionManagerBuilder;
import org.springframework.http.client.HttpComponentsClientHttpRequestFactory;
import org.springframework.http.converter.FormHttpMessageConverter;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.security.oauth2.client.AuthorizedClientServiceOAuth2AuthorizedClientManager;
import org.springframework.security.oauth2.client.JdbcOAuth2AuthorizedClientService;
import org.springframework.security.oauth2.client.OAuth2AuthorizeRequest;
import org.springframework.security.oauth2.client.OAuth2AuthorizedClientManager;
import org.springframework.security.oauth2.client.RefreshTokenOAuth2AuthorizedClientProvider;
import org.springframework.security.oauth2.client.endpoint.RestClientRefreshTokenTokenResponseClient;
import org.springframework.security.oauth2.client.http.OAuth2ErrorResponseErrorHandler;
import org.springframework.security.oauth2.client.registration.ClientRegistration;
import org.springframework.security.oauth2.client.registration.InMemoryClientRegistrationRepository;
import org.springframework.security.oauth2.core.AuthorizationGrantType;
import org.springframework.security.oauth2.core.ClientAuthenticationMethod;
import org.springframework.security.oauth2.core.http.converter.OAuth2AccessTokenResponseHttpMessageConverter;
import org.springframework.web.client.RestClient;

/**
 * What a Java team would build from stock parts: one scheduled task for each connection, which asks
 * Spring Security to refresh it. It neither encrypts nor publishes.
 */
final class Refresher implements AutoCloseable {
  private static final String REGISTRATION = "bench";
  private static final Duration LEAD = Duration.ofMinutes(5);

  private final HikariDataSource pool;
  private final CloseableHttpClient http;
  private final OAuth2AuthorizedClientManager manager;
  private final Scheduler scheduler;

  Refresher(String jdbcUrl, String tokenUrl, int threads) {
    pool = pool(jdbcUrl, threads);
    http = http(threads);
    manager = manager(tokenUrl);
    Task<Void> task =
        Tasks.custom("refresh", Void.class)
            .execute((instance, context) -> refresh(instance.getId()));
    scheduler =
        Scheduler.create(pool, task)
            .threads(threads)
            .pollUsingLockAndFetch(1.0, 4.0)
            .pollingInterval(Duration.ofMillis(100))
            .build();
  }

  void start() {
    scheduler.start();
  }

  /** Lets the running tasks finish first. */
  @Override
  public void close() throws IOException {
    scheduler.stop();
    http.close();
    pool.close();
  }

  private CompletionHandler<Void> refresh(String connection) {
    OAuth2AuthorizeRequest request =
        OAuth2AuthorizeRequest.withClientRegistrationId(REGISTRATION).principal(connection).build();
    Instant next = manager.authorize(request).getAccessToken().getExpiresAt().minus(LEAD);
    return (completed, operations) -> operations.reschedule(completed, next);
  }

  private OAuth2AuthorizedClientManager manager(String tokenUrl) {
    var tokenClient = new RestClientRefreshTokenTokenResponseClient();
    tokenClient.setRestClient(
        RestClient.builder()
            .requestFactory(new HttpComponentsClientHttpRequestFactory(http))
            .configureMessageConverters(
                converters -> {
                  converters.addCustomConverter(new FormHttpMessageConverter());
                  converters.addCustomConverter(
                      new OAuth2AccessTokenResponseHttpMessageConverter());
                })
            .defaultStatusHandler(new OAuth2ErrorResponseErrorHandler())
            .build());
    var refreshing = new RefreshTokenOAuth2AuthorizedClientProvider();
    refreshing.setAccessTokenResponseClient(tokenClient);
    refreshing.setClockSkew(LEAD);

    var registrations = new InMemoryClientRegistrationRepository(registration(tokenUrl));
    var store = new JdbcOAuth2AuthorizedClientService(new JdbcTemplate(pool), registrations);
    var clients = new AuthorizedClientServiceOAuth2AuthorizedClientManager(registrations, store);
    clients.setAuthorizedClientProvider(refreshing);
    return clients;
  }

  /** The builder insists on the two URLs of the consent step, which a refresh never uses. */
  private static ClientRegistration registration(String tokenUrl) {
    return ClientRegistration.withRegistrationId(REGISTRATION)
        .clientId("bench")
        .clientSecret("bench-secret")
        .clientAuthenticationMethod(ClientAuthenticationMethod.CLIENT_SECRET_POST)
        .authorizationGrantType(AuthorizationGrantType.AUTHORIZATION_CODE)
        .authorizationUri(tokenUrl)
        .redirectUri(tokenUrl)
        .tokenUri(tokenUrl)
        .build();
  }

  /**
   * A connection for each thread, up to 80, and the scheduler's own. All are open before the clock
   * starts.
   */
  private static HikariDataSource pool(String jdbcUrl, int threads) {
    HikariConfig config = new HikariConfig();
    config.setJdbcUrl(jdbcUrl);
    config.setUsername(System.getenv("PGUSER"));
    config.setPassword(System.getenv("PGPASSWORD"));
    config.setMaximumPoolSize(Math.min(threads, 80) + 2);
    config.setInitializationFailTimeout(60_000);
    System.setProperty("com.zaxxer.hikari.blockUntilFilled", "true");
    return new HikariDataSource(config);
  }

  private static CloseableHttpClient http(int threads) {
    return HttpClients.custom()
        .setConnectionManager(
            PoolingHttpClientConnectionManagerBuilder.create()
                .setMaxConnTotal(threads)
                .setMaxConnPerRoute(threads)
                .build())
        .disableAutomaticRetries()
        .disableCookieManagement()
        .disableContentCompression()
        .disableRedirectHandling()
        .build();
  }
}
