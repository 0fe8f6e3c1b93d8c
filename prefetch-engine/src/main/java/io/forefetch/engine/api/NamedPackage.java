package io.forefetch.engine.api;

/**
 * A file in a repository that a build is expected to ask for, and of which it has no fresh copy.
 *
 * @param urgency from 0 to 1
 * @param sizeBytes known or estimated; 0 for a document that the build's next steps wait for
 */
public record NamedPackage(
    long timeMillis, String url, double urgency, long sizeBytes, Trigger trigger) {}
