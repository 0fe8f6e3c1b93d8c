package io.forefetch.proxy.fetch;

import io.forefetch.proxy.http.Names;
import io.forefetch.proxy.http.Origin;
import io.forefetch.proxy.http.Response;
import io.forefetch.proxy.http.Syntax;
import java.time.Clock;

/**
 * A repository that limits requests may refuse a client because prefetches have spent its quota.
 * Without the proxy that request would have passed, so the proxy waits and asks again.
 */
final class SpentQuotas {
  static final long NO_RETRY = -1;

  /** Less than any package manager's timeout. */
  private static final long MAX_WAIT_SECONDS = 10;

  private static final int MAX_RETRIES = 3;

  private final RecentKeys guessedAt = new RecentKeys();
  private final RecentKeys refusing = new RecentKeys();
  private final Clock clock;

  SpentQuotas(Clock clock) {
    this.clock = clock;
  }

  void sending(FetchJob job) {
    if (job.handling().repository() != null && job.isGuess()) {
      guessedAt.add(job.request().url().origin().toString(), clock.millis());
    }
  }

  boolean isSpent(Origin origin) {
    return refusing.has(origin.toString(), clock.millis());
  }

  /** Where a copy is stored, that stands in at once instead. */
  long secondsUntilRetry(FetchJob job, Response answer, int retries, long waitedSeconds) {
    if (answer.status() != 429
        || retries == MAX_RETRIES
        || job.speculation() != null
        || job.kind() != FetchJob.Kind.MISS
        || job.base() != null
        || !guessedAt.has(job.request().url().origin().toString(), clock.millis())) {
      return NO_RETRY;
    }
    refusing.add(job.request().url().origin().toString(), clock.millis());
    String stated = answer.fields().first(Names.RETRY_AFTER);
    long seconds = stated == null ? 1L << retries : Syntax.number(stated, Integer.MAX_VALUE);
    return seconds == Syntax.NOT_A_NUMBER || waitedSeconds + seconds > MAX_WAIT_SECONDS
        ? NO_RETRY
        : seconds;
  }
}
