/**
 * The fault suite: packaged workers under crashes, outages and races, judged by the strict provider
 * and the events topic. Each row has providers and connections of its own, which come to rest
 * before the next row starts, so no row can disturb another's counts.
 */
package io.tokenkeeper.sandbox.chaos;
