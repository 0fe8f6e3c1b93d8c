package io.forefetch.engine.predictor;

import io.forefetch.engine.api.ClientRequest;
import io.forefetch.engine.api.Counts;
import io.forefetch.engine.api.Discovery;
import io.forefetch.engine.api.LearnedRow;
import io.forefetch.engine.api.NamedPackage;
import io.forefetch.engine.api.Source;
import io.forefetch.engine.api.Trigger;
import io.forefetch.engine.stats.ClientState;
import io.forefetch.engine.stats.UrlStats;
import java.io.DataInput;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One way of foreseeing requests. It overrides the events that it learns from, and may answer any
 * by offering proposals to {@link PredictorContext#dispatcher}.
 */
public interface Predictor {
  /** The account that its proposals name. Predictors may share one. */
  Source source();

  /** A request was counted, here or on another node. */
  default void accessed(long nowMillis, UrlStats stats) {}

  /** Returns true to claim a finished request, which then is no part, click or view for anyone. */
  default boolean requested(ClientRequest request, ClientState client) {
    return false;
  }

  /** A client has moved to a page. That may become known only when the page has been delivered. */
  default void pageEntered(long nowMillis, Trigger visit, ClientState client) {}

  /** The request for the page just entered has yet to be answered. */
  default void pageStarted(long nowMillis, Trigger visit, ClientState client) {}

  /** {@code referrer} is the page or the stylesheet that the request named, if any. */
  default void partRequested(ClientRequest part, @Nullable String referrer, ClientState client) {}

  default void linkFollowed(String page, ClientRequest click, ClientState client) {}

  /** Returns the visits that it expects next, of which all hear through {@link #pageExpected}. */
  default List<Trigger> pageViewed(ClientRequest view, ClientState client) {
    return List.of();
  }

  default void pageExpected(long nowMillis, Trigger visit) {}

  default void viewedElsewhere(long nowMillis, String page, int count) {}

  default void followedElsewhere(long nowMillis, Counts.Clicks link) {}

  /** Every predictor hears of every kind of document, and picks its own. */
  default void discovered(Discovery discovery) {}

  default void packageNamed(NamedPackage named) {}

  /** An origin has answered, for a client or for an order. */
  default void retrieved(long nowMillis, UrlStats stats) {}

  /** The URL's copy has been removed, or its statistics are being evicted. */
  default void forget(UrlStats stats) {}

  default void reconfigure(long nowMillis) {}

  default void tick(long nowMillis) {}

  /** When {@link #tick} next has work. */
  default long nextDueMillis() {
    return Long.MAX_VALUE;
  }

  /** URLs for a browser to prefetch by itself. This alone is called on any thread. */
  default List<String> hints(String client, String page) {
    return List.of();
  }

  /** Adds what it has to say beside its account, which is kept for it. */
  default void report(long nowMillis, StatusDraft status) {}

  default void explain(long nowMillis, UrlStats stats, UrlReportDraft report) {}

  default void export(Consumer<LearnedRow> sink) {}

  /** Takes back the fields of a row. Returns false, without reading, if the kind is not its own. */
  default boolean restore(String kind, String key, DataInput in) throws IOException {
    return false;
  }
}
