/** The worker's settings, read and checked once at start-up. */
package io.tokenkeeper.config;
