package io.forefetch.packages.api;

/**
 * A request that the client is expected to make.
 *
 * @param url spelled as the client will spell it
 * @param kind a few words, such as "maven jar". Guesses that are right about equally often share a
 *     kind, and a kind that goes unused is no longer fetched
 * @param namedBy the URL of the document that led to it
 * @param urgency the higher goes first when not all can go at once, from 0 to 1
 * @param sizeBytes of a bulky file, known or estimated; 0 for a document or a checksum, which goes
 *     first when the waste budget is short
 */
public record Guess(
    String url,
    Negotiation negotiation,
    String kind,
    String namedBy,
    double urgency,
    long sizeBytes) {}
