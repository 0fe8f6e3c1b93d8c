package io.forefetch.proxy.builds;

/** The latest guess that a build would want some URL. */
public record GuessNote(String kind, String namedBy, Fate fate) {
  /** What came of it. */
  public enum Fate {
    SENT,
    /** It is waiting, or the engine's limits kept it back, or the client came first. */
    NOT_SENT,
    /** Too few of its kind have been used. */
    STOPPED
  }
}
