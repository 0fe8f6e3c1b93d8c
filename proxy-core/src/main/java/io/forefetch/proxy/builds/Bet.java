package io.forefetch.proxy.builds;

import io.forefetch.packages.api.Guess;

/** A guess at something that the cache could not have answered, and what has become of it. */
final class Bet {
  final Guess guess;
  final Wanted wanted;

  /** The guess's own, for this tool and origin. */
  final String kind;

  final long madeMillis;

  /** Whether the origin was asked. Set on an event loop. */
  volatile boolean sent;

  /** Whether it was made before its client was taken to have begun another build. */
  boolean inherited;

  boolean proposed;
  boolean won;

  Bet(Guess guess, Wanted wanted, String kind, long madeMillis) {
    this.guess = guess;
    this.wanted = wanted;
    this.kind = kind;
    this.madeMillis = madeMillis;
  }
}
