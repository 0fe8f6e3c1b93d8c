package io.forefetch.engine.budget;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.forefetch.config.PrefetchSettings;
import io.forefetch.engine.api.EngineStatus;
import io.forefetch.engine.api.FleetWaste;
import io.forefetch.engine.stats.DecayingSum;
import java.util.function.Supplier;

/**
 * Enforces {@code max-waste}. A prefetched byte counts as waste from the moment it is ordered until
 * a client uses it, so the limit holds even if nothing now outstanding is ever used. The nodes of a
 * fleet have equal parts of one limit.
 */
public final class WasteBudget {
  public static final long START_ALLOWANCE_BYTES = 16L << 20;
  // Refreshing is planned to leave this much to links and subresources.
  private static final long KEPT_FROM_REFRESH_BYTES = START_ALLOWANCE_BYTES / 4;
  private static final double PLANNING_SECONDS = 600;

  private final Supplier<PrefetchSettings> settings;
  private final DecayingSum recentDemand = new DecayingSum(PLANNING_SECONDS * 1000);

  @GuardedBy("this")
  private long demandBytes;

  @GuardedBy("this")
  private long unusedBytes;

  @GuardedBy("this")
  private long reservedBytes;

  @GuardedBy("this")
  private FleetWaste fleet = FleetWaste.ALONE;

  public WasteBudget(Supplier<PrefetchSettings> settings) {
    this.settings = settings;
  }

  public synchronized void fleetChanged(FleetWaste changed) {
    fleet = changed;
  }

  /** Bytes that crossed the uplink because a client wanted them. */
  public synchronized void demanded(long nowMillis, long bytes) {
    demandBytes += bytes;
    recentDemand.add(nowMillis, (double) bytes);
  }

  /** The waste a refresh plan may run at: its part of the savings, and half of the income. */
  public synchronized double refreshBytesPerSecond(long nowMillis) {
    double savings = Math.max(0, roomBytes() - KEPT_FROM_REFRESH_BYTES / fleet.nodes());
    return savings / PLANNING_SECONDS + maxRatio() * recentDemand.perSecond(nowMillis) / 2;
  }

  public synchronized EngineStatus.Waste status() {
    return new EngineStatus.Waste(unusedBytes, demandBytes, availableBytes(), maxRatio());
  }

  synchronized long availableBytes() {
    return Math.max(0, roomBytes() - reservedBytes);
  }

  /** What a build's bulky files leave, so that its documents need not wait. */
  synchronized long keptForDocumentsBytes() {
    return START_ALLOWANCE_BYTES / 16 / fleet.nodes();
  }

  synchronized boolean scarce() {
    return availableBytes() < START_ALLOWANCE_BYTES / 2 / fleet.nodes();
  }

  /** For any thread. Refuses unless {@code spareBytes} are left. */
  synchronized boolean tryReserve(long bytes, long spareBytes) {
    boolean fits = bytes <= availableBytes() - spareBytes;
    reservedBytes += fits ? bytes : 0;
    return fits;
  }

  synchronized void release(long bytes) {
    reservedBytes -= bytes;
  }

  synchronized void fetched(long bytes) {
    unusedBytes += bytes;
  }

  synchronized void used(long nowMillis, long bytes) {
    unusedBytes -= bytes;
    demanded(nowMillis, bytes);
  }

  /** Others may have used more than their part, from when there were fewer nodes. */
  @GuardedBy("this")
  private long roomBytes() {
    long limit =
        START_ALLOWANCE_BYTES + (long) (maxRatio() * (demandBytes + fleet.othersDemandBytes()));
    return Math.min(limit / fleet.nodes(), limit - fleet.othersUnusedBytes()) - unusedBytes;
  }

  private double maxRatio() {
    return settings.get().maxWaste().fraction();
  }
}
