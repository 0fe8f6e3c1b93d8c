package io.forefetch.packages.api;

/**
 * A client's GET or HEAD.
 *
 * @param connection the same for requests that came over one connection
 * @param validates whether the client will have the origin asked even if a fresh copy is stored
 */
public record PackageRequest(
    long timeMillis,
    long connection,
    String url,
    boolean head,
    String userAgent,
    Negotiation negotiation,
    boolean validates) {}
