package io.forefetch.engine.api;

import io.forefetch.config.PrefetchSettings;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Learns from traffic and orders prefetches. One thread makes every call except {@link #hints}.
 * Events may arrive slightly out of order, and any may be dropped under overload except those that
 * end an order.
 */
public interface PrefetchEngine {
  /**
   * A client has just asked for a page: its queued prefetches are cancelled and the page's expired
   * subresources ordered. Where this is left out, the finished request stands in for it.
   */
  void pageStarted(long nowMillis, String client, String url, @Nullable Object context);

  void requestFinished(ClientRequest request);

  /**
   * An origin was asked on a client's behalf. An order that a client joined is not one of these.
   */
  void demandRetrieved(Retrieval retrieval);

  void orderFinished(long orderId, Retrieval retrieval);

  /** Nothing was sent: the copy is fresh or being fetched already, or a rule refuses the order. */
  void orderNotNeeded(long nowMillis, long orderId);

  /** A client is waiting for an order in flight, which makes it demand. It must still be ended. */
  void orderJoined(long nowMillis, long orderId);

  void discovered(Discovery discovery);

  void packageNamed(NamedPackage named);

  /** A stored copy was purged, invalidated or evicted. */
  void copyRemoved(long nowMillis, String url);

  /** Bytes received from origins since the previous sample, about every 100 ms. */
  void uplinkSampled(long nowMillis, long demandBytes, long prefetchBytes);

  /** Does what has fallen due. A live host calls it about every 100 ms. */
  void tick(long nowMillis);

  /** When {@link #tick} next has work, so a virtual clock can leap; Long.MAX_VALUE for never. */
  long nextDueMillis();

  /** URLs to name in {@code Link: rel=prefetch} on a page. Any thread may ask; it never blocks. */
  List<String> hints(String client, String pageUrl);

  /** The state as of the latest event or tick. */
  EngineStatus status();

  Optional<UrlReport> inspect(String url);

  /** Takes new settings and keeps all statistics. */
  void reconfigure(PrefetchSettings settings);

  /** The fleet's size or its use of the waste limit has changed. */
  void fleetChanged(FleetWaste fleet);

  /** The counts since the last call. They are gathered only while there are other nodes. */
  Counts takeCounts();

  /** Adds another node's counts to this one's. */
  void merge(long nowMillis, Counts counts);

  /** Another node was answered. It counts the access itself, so this only settles a prefetch. */
  void servedToPeer(ClientRequest request);

  /** Hands over everything learned. The rows replace those of any earlier export. */
  void export(Consumer<LearnedRow> sink);

  /** Takes back one exported row, in any order. Returns false for an unknown or damaged one. */
  boolean restore(LearnedRow row);
}
