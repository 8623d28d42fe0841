/** Puts the worker together, starts it and stops it. */
package io.tokenkeeper;
