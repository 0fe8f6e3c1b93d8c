package io.forefetch.packages.api;

/**
 * Runs ahead of one client: one address or user, with one User-Agent. That may be several builds at
 * once, or one after another. All calls, those from its {@link Fetcher} included, come on one
 * thread.
 */
public interface Walk {
  /**
   * The client has begun to ask for something in a repository. While all is answered from the cache
   * these calls are held back; they come together, in order, once the origin is needed.
   */
  void requested(PackageRequest request);
}
