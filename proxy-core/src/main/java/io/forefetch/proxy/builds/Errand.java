package io.forefetch.proxy.builds;

import io.forefetch.proxy.access.Reach;
import io.forefetch.proxy.http.Fields;

/**
 * How to carry out a guess.
 *
 * @param fields which may hold a login that is shared, and so must never be saved
 * @param onSent run on any thread, if the origin is asked
 */
public record Errand(Fields fields, Reach reach, Runnable onSent) {}
