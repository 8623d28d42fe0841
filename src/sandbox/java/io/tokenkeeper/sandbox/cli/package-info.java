/** What bin/sandbox runs: the live demonstration, the check, and the sending of one event. */
package io.tokenkeeper.sandbox.cli;
