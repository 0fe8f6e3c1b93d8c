package io.forefetch.app.locks;

import io.forefetch.packages.api.Fetcher;
import io.forefetch.packages.api.Guess;
import io.forefetch.packages.api.Negotiation;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** The requests that one lock file leads to. */
final class LockedPackages implements PackageSet {
  /** An uncompressed copy suits every client. */
  static final Negotiation AS_IT_IS = new Negotiation(null, null);

  private final String source;
  private final String userAgent;
  private final List<Consumer<Fetcher>> steps = new ArrayList<>();
  private final List<String> problems = new ArrayList<>();
  private final List<String> skipped = new ArrayList<>();

  LockedPackages(String source, String userAgent) {
    this.source = source;
    this.userAgent = userAgent;
  }

  Guess guess(String url, Negotiation negotiation) {
    return new Guess(url, negotiation, "locked", source, 1, 0);
  }

  void add(String url) {
    add(guess(url, AS_IT_IS));
  }

  void add(Guess guess) {
    then(fetcher -> fetcher.fetch(guess));
  }

  /** For a file that the client can do without. */
  void addOptional(String url) {
    add(new Guess(url, AS_IT_IS, OPTIONAL, source, 0, 0));
  }

  void then(Consumer<Fetcher> step) {
    steps.add(step);
  }

  void problem(int line, String sentence) {
    problems.add(source + ":" + line + ": " + sentence);
  }

  void skipLocal(int line, String name) {
    skip(line, name, "is a local file or part of the workspace");
  }

  void skipGit(int line, String name) {
    skip(line, name, "comes from git, which is not cached");
  }

  void skip(int line, String name, String why) {
    skipped.add("%s:%d: %s %s.".formatted(source, line, shown(name), why));
  }

  /** Without the rest of a key such as {@code name@https://user:secret@host}. */
  static String shown(String name) {
    String bare = name.replaceFirst("(?s)(?<=.)[@:].*", "");
    return bare.length() > 100 ? bare.substring(0, 100) + "..." : bare;
  }

  @Override
  public String userAgent() {
    return userAgent;
  }

  @Override
  public void fetchAll(Fetcher fetcher) {
    steps.forEach(step -> step.accept(fetcher));
  }

  @Override
  public List<String> problems() {
    return problems;
  }

  @Override
  public List<String> skipped() {
    return skipped;
  }
}
