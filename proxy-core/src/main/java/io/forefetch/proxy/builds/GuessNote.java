package io.forefetch.proxy.builds;

import io.forefetch.proxy.fetch.FetchReport;

/** The latest guess that a build would want some URL. */
public record GuessNote(String kind, String namedBy, Fate fate) {
  /** What came of it. */
  public enum Fate {
    FETCHED,
    THROTTLED,
    /** The origin's answer could not be used, or the waste budget ran out. */
    FAILED,
    /** It is waiting or under way, or a limit kept it back, or the client came first. */
    PENDING,
    /** Too few of its kind have been used. */
    STOPPED;

    static Fate of(FetchReport report) {
      if (report.ending() == FetchReport.Ending.STORED) {
        return FETCHED;
      }
      return report.head() != null && report.head().status() == 429 ? THROTTLED : FAILED;
    }
  }
}
