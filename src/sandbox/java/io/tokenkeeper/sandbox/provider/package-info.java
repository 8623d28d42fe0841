/** A strict OAuth provider that speaks the launch dialects and records how it was treated. */
package io.tokenkeeper.sandbox.provider;
