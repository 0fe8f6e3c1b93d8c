package io.forefetch.packages.pypi;

import io.forefetch.packages.api.Fetcher;
import io.forefetch.packages.api.Guess;
import io.forefetch.packages.api.Memory;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Decides which index pages are fetched ahead. Older versions of pip have each page validated,
 * however fresh, so that fetching it ahead costs a request more, and gains only what it names. For
 * them it is done for two projects in three, which adds 22% to a page, metadata and wheel each.
 */
final class PageGuesses {
  private static final String READ_KEY = "pypi/1 read ";

  private final Fetcher fetcher;
  private final Memory memory;
  private final Deque<Guess> waiting = new ArrayDeque<>();
  private boolean clientValidates;
  private int requestsPerProject = 3;
  private int projects;
  private int repeated;

  PageGuesses(Fetcher fetcher, Memory memory) {
    this.fetcher = fetcher;
    this.memory = memory;
  }

  void asked(String url, boolean validates) {
    clientValidates = validates;
    waiting.removeIf(guess -> guess.url().equals(url));
  }

  void read(String url, IndexPage page) {
    memory.remember(READ_KEY + url, "");
    requestsPerProject = page.files().stream().anyMatch(Distribution::hasMetadata) ? 3 : 2;
  }

  void projectFound() {
    projects++;
  }

  void offer(Guess guess) {
    if (!clientValidates) {
      fetcher.fetch(guess);
    } else if (memory.recall(READ_KEY + guess.url()) == null) {
      // Otherwise an expired copy names the same files, most likely.
      waiting.add(guess);
    }
  }

  /** The last go first, since the client is about to ask for the first itself. */
  void send() {
    while (!waiting.isEmpty() && 9 * (repeated + 1) <= 2 * requestsPerProject * projects) {
      repeated++;
      fetcher.fetch(waiting.removeLast());
    }
  }
}
