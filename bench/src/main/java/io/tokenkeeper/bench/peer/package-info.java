/** The peer that Tokenkeeper is compared with. It runs in a JVM and on a class path of its own. */
package io.tokenkeeper.bench.peer;
