package io.forefetch.engine.api;

/**
 * Why something was prefetched. Each source has its own account. A predictor may declare its own;
 * those here are the ones that a host or another predictor has to recognise.
 */
public final class Source {
  public static final Source REFRESH = new Source("refresh", false);
  public static final Source LINKS = new Source("links", false);
  public static final Source EMBEDDED = new Source("embedded", true);
  public static final Source PACKAGES = new Source("packages", false);

  private final String name;
  private final boolean ordersUnvisited;

  public Source(String name, boolean ordersUnvisited) {
    this.name = name;
    this.ordersUnvisited = ordersUnvisited;
  }

  /**
   * Whether it orders URLs that no client has asked for and that may work only once, as those of a
   * repository cannot.
   */
  public boolean ordersUnvisited() {
    return ordersUnvisited;
  }

  /** Its name in metrics and the API. */
  @Override
  public String toString() {
    return name;
  }
}
