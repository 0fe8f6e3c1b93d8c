package io.forefetch.packages.api;

import java.util.function.Consumer;

/**
 * A walk's way to repositories. No call blocks, or calls back before it returns. Any guess may be
 * declined, as it is for an origin that the client itself has not asked.
 */
public interface Fetcher {
  /** Has it fetched or validated, unless a fresh copy is stored. A repeated guess costs nothing. */
  void fetch(Guess guess);

  /**
   * Calls {@code then} at most once, as soon as a copy of that URL is stored, fresh or not, and
   * whoever fetched it. It asks the origin nothing. If the copy cannot be parsed, no call comes.
   */
  <T extends Parsed> void read(
      String url, Negotiation negotiation, Parser<T> parser, Consumer<T> then);

  /**
   * As {@link #read}, for the value of a response field; empty if the copy has none of that name.
   */
  void field(String url, Negotiation negotiation, String name, Consumer<String> then);
}
