/**
 * Tokenkeeper as its users meet it: packaged workers in their own processes, the platform that
 * talks to them over Kafka, and a search for leaked secrets. Nothing here imports the worker, so
 * the sandbox, the tests and the benchmark all judge it from outside.
 */
package io.tokenkeeper.sandbox;
