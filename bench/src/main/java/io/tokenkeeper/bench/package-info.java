/**
 * The benchmark's harness. It shares the machine with what it measures, so its provider and its
 * events reader do as little as they can, and it reports its own CPU time beside the others'.
 */
package io.tokenkeeper.bench;
