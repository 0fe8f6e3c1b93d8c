package io.forefetch.proxy.server;

import io.forefetch.proxy.caching.Handling;
import io.forefetch.proxy.fetch.FetchWatcher;
import org.jspecify.annotations.Nullable;

/** Learns from clients' GET requests. Called on event loops: it must not block. */
public interface TrafficObserver {
  default void started(AdmittedRequest admitted, Handling handling, long nowMillis) {}

  /** For the fetch that a client's request is about to cause. */
  FetchWatcher watch(AdmittedRequest admitted);

  void finished(AdmittedRequest admitted, ExchangeRecord record);

  /** A value for a Link field to add to this page, if there is one. */
  default @Nullable String hints(AdmittedRequest admitted, @Nullable String contentType) {
    return null;
  }
}
