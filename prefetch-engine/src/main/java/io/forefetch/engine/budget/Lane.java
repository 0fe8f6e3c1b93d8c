package io.forefetch.engine.budget;

/** The classes of prefetch, most urgent first, each with its own allowance of orders in flight. */
public enum Lane {
  /** Parts of a page that is loading. They gain only when nearly all go at once. */
  PAGE(48, 128, 256, 10_000),
  /** What a running build is about to ask for. A dependency tree is named all at once. */
  BUILD(24, 96, 2048, 60_000),
  REFRESH(8, 32, 256, 10_000),
  /** What a client may want next: links, their subresources and stream segments. */
  AHEAD(4, 12, 256, 30_000);

  final int perOrigin;
  final int inAll;
  final int mostWaiting;
  final long patienceMillis;

  Lane(int perOrigin, int inAll, int mostWaiting, long patienceMillis) {
    this.perOrigin = perOrigin;
    this.inAll = inAll;
    this.mostWaiting = mostWaiting;
    this.patienceMillis = patienceMillis;
  }
}
