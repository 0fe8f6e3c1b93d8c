package io.forefetch.packages.api;

import java.util.List;

/** One family of package managers and repositories. */
public interface Ecosystem {
  /** How the User-Agent of each of its clients begins. */
  List<String> userAgents();

  Walk begin(Fetcher fetcher, Memory memory);
}
