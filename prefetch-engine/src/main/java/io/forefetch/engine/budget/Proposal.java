package io.forefetch.engine.budget;

import io.forefetch.engine.api.NamedPackage;
import io.forefetch.engine.api.Source;
import io.forefetch.engine.api.Trigger;
import org.jspecify.annotations.Nullable;

/**
 * A prefetch that a predictor would like.
 *
 * @param priority within its lane, the highest goes first; with a trigger, the chance of use
 * @param fraction of the object to fetch, 1 for all of it
 * @param sizeGuessBytes stands in for an unknown size; 0 for no guess
 * @param ignoresLoad whether a busy uplink is no reason to wait, the traffic being its own page's
 */
public record Proposal(
    String url,
    Source source,
    Lane lane,
    double priority,
    double fraction,
    long sizeGuessBytes,
    boolean ignoresLoad,
    @Nullable Trigger trigger) {

  public static Proposal refresh(String url, double priority) {
    return new Proposal(url, Source.REFRESH, Lane.REFRESH, priority, 1, 0, false, null);
  }

  public static Proposal link(String url, double chance, double fraction, Trigger trigger) {
    return new Proposal(url, Source.LINKS, Lane.AHEAD, chance, fraction, 0, false, trigger);
  }

  public static Proposal pagePart(String url, double chance, boolean ignoresLoad, Trigger trigger) {
    return new Proposal(url, Source.EMBEDDED, Lane.PAGE, chance, 1, 0, ignoresLoad, trigger);
  }

  public static Proposal laterPart(String url, double chance, long sizeGuess, Trigger trigger) {
    return new Proposal(url, Source.EMBEDDED, Lane.AHEAD, chance, 1, sizeGuess, false, trigger);
  }

  public static Proposal forBuild(NamedPackage named) {
    return new Proposal(
        named.url(),
        Source.PACKAGES,
        Lane.BUILD,
        named.urgency(),
        1,
        named.sizeBytes(),
        false,
        named.trigger());
  }
}
