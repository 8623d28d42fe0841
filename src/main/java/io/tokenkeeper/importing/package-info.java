/** Turns the rows of a platform's token export into connections, a batch at a time. */
package io.tokenkeeper.importing;
