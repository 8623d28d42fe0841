/** Tells who is calling, by API key or OIDC token, what they may do, and records what they did. */
package io.tokenkeeper.access;
