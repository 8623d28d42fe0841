package io.tokenkeeper.messaging;

import static java.util.Objects.requireNonNullElse;

import io.tokenkeeper.config.Settings;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.jboss.logging.Logger;

/** Creates the missing topics. Where it may not, it says what to create, and keeps looking. */
final class TopicMaker implements Runnable {
  private static final Logger LOG = Logger.getLogger(TopicMaker.class);
  private static final Duration RETRY = Duration.ofSeconds(5);
  private static final int TIMEOUT_MILLIS = 10_000;

  private final Map<String, Object> kafka;
  private final Settings.Topics topics;
  private final CountDownLatch stopping;

  TopicMaker(Map<String, Object> kafka, Settings.Topics topics, CountDownLatch stopping) {
    this.kafka = kafka;
    this.topics = topics;
    this.stopping = stopping;
  }

  @Override
  public void run() {
    Set<String> missing =
        new TreeSet<>(List.of(topics.connections(), topics.tokens(), topics.deadLetters()));
    String lastCause = "";
    while (stopping.getCount() > 0) {
      try (Admin admin = Admin.create(kafka)) {
        missing.removeAll(
            admin.listTopics(new ListTopicsOptions().timeoutMs(TIMEOUT_MILLIS)).names().get());
        for (String name : missing) {
          create(admin, name);
        }
        return;
      } catch (ExecutionException | KafkaException e) {
        Throwable cause = requireNonNullElse(e.getCause(), e);
        if (!cause.getClass().getName().equals(lastCause)) {
          LOG.warnf(
              "Cannot make sure of the Kafka topics %s. If they do not exist, create them, with any number of partitions. %s",
              missing, cause);
        }
        lastCause = cause.getClass().getName();
        Threads.pause(stopping, RETRY);
      } catch (InterruptedException e) {
        return;
      }
    }
  }

  private void create(Admin admin, String name) throws ExecutionException, InterruptedException {
    NewTopic topic =
        new NewTopic(
            name, Optional.of(topics.partitions()), Optional.ofNullable(topics.replication()));
    try {
      admin.createTopics(List.of(topic)).all().get();
      LOG.info("Created the topic " + name);
    } catch (ExecutionException e) {
      if (!(e.getCause() instanceof TopicExistsException)) {
        throw e;
      }
    }
  }
}
