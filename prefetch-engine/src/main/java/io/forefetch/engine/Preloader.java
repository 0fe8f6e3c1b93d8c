package io.forefetch.engine;

import io.forefetch.engine.budget.Ledger;
import io.forefetch.engine.embedded.SubresourcePrefetcher;
import io.forefetch.engine.links.ClickHistory;
import io.forefetch.engine.refresh.Refresher;
import io.forefetch.engine.stats.Preload;
import io.forefetch.engine.stats.Statistics;
import io.forefetch.engine.stats.UrlStats;

/**
 * Lets a replay, which knows its next requests, {@link Preload} what the engine will look up. The
 * engine learns nothing from it.
 */
public final class Preloader {
  private final Statistics statistics;
  private final Ledger ledger;
  private final Refresher refresher;
  private final ClickHistory clicks;
  private final SubresourcePrefetcher subresources;

  Preloader(
      Statistics statistics,
      Ledger ledger,
      Refresher refresher,
      ClickHistory clicks,
      SubresourcePrefetcher subresources) {
    this.statistics = statistics;
    this.ledger = ledger;
    this.refresher = refresher;
    this.clicks = clicks;
    this.subresources = subresources;
  }

  /** Gives the URLs that are to be refreshed by then. */
  public Preload<String> dueBy(long millis) {
    ledger.preloadDueBy(millis);
    return refresher.preloadDueBy(millis);
  }

  public void urls(Preload<String> urls) {
    UrlStats.preload(statistics.urls().preload(urls));
    ledger.preload(urls);
  }

  public void pages(Preload<String> pages) {
    clicks.preload(pages);
    subresources.preload(pages);
  }

  public void clients(Preload<String> clients) {
    statistics.clients().preload(clients);
  }
}
