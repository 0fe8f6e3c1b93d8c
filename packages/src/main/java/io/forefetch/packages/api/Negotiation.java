package io.forefetch.packages.api;

import org.jspecify.annotations.Nullable;

/**
 * The Accept and Accept-Encoding fields of a request; null where it has none. A client gets a
 * prefetched copy only if it sends the same Accept, where none and "anything" count as the same.
 */
public record Negotiation(@Nullable String accept, @Nullable String acceptEncoding) {}
