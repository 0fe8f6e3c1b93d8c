package io.forefetch.proxy.builds;

import io.forefetch.proxy.access.Reach;
import io.forefetch.proxy.fetch.FetchReport;
import io.forefetch.proxy.http.Fields;
import java.util.function.Consumer;

/**
 * How to carry out a guess.
 *
 * @param fields which may hold a login that is shared, and so must never be saved
 * @param onEnd told how that went, on any thread
 * @param onSent run on any thread, if a fetch is begun
 */
public record Errand(Fields fields, Reach reach, Consumer<FetchReport> onEnd, Runnable onSent) {}
