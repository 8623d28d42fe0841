/** Metrics, health and the log of notable events. No metric is labelled by connection. */
package io.tokenkeeper.telemetry;
