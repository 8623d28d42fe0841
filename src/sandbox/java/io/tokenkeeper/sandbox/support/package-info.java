/** Child processes, ports, HTTP and JSON: the plumbing under the rest of the sandbox. */
package io.tokenkeeper.sandbox.support;
