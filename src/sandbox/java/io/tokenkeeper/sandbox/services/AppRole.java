package io.tokenkeeper.sandbox.services;

/** The two halves of an AppRole login. */
public record AppRole(String roleId, String secretId) {}
