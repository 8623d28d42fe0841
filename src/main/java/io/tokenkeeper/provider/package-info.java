/**
 * Everything that differs from one OAuth provider to the next. A profile is data: a preset and the
 * operator's settings use the same keys, and together they say how a request is written and what a
 * reply means. Nothing here stores a token or retries a call.
 */
package io.tokenkeeper.provider;
