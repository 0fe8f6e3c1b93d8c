package io.forefetch.proxy.prefetch;

import io.forefetch.config.PrefetchSettings;
import io.forefetch.engine.api.Retrieval;
import io.forefetch.proxy.builds.Builds;
import io.forefetch.proxy.fetch.CacheContext;
import io.forefetch.proxy.fetch.FetchReport;
import io.forefetch.proxy.http.Origin;
import io.forefetch.proxy.http.Url;
import io.forefetch.proxy.tls.Tls;
import java.util.function.Supplier;

/** What orders and watchers work with. */
record PrefetchContext(
    CacheContext cache,
    EngineThread engine,
    OriginZones zones,
    Scans scans,
    Builds builds,
    Refusals refusals,
    Supplier<Tls> tls) {
  PrefetchSettings settings() {
    return cache.settings().get().prefetch();
  }

  /** Clients could not use a copy of an HTTPS URL that they only ever reach through a tunnel. */
  boolean isWorthReaching(Origin origin) {
    return !cache.fetches().isOffline() && (!origin.secure() || tls.get().intercepts(origin));
  }

  void demanded(Url url, FetchReport report, long movedBytes) {
    Retrieval retrieval = Retrievals.of(url, report, movedBytes, cache.clock().millis());
    engine.tell(listening -> listening.demandRetrieved(retrieval));
  }
}
