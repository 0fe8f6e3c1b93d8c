package io.forefetch.packages.npm;

import io.forefetch.packages.api.Fetcher;
import io.forefetch.packages.api.Negotiation;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One registry's packages as a walk has met them, and the bounds on its work there. */
final class NpmRegistry {
  static final int MAX_PACKAGES = 10_000;
  static final int MAX_STEPS = 3_000_000;

  /** A step is about the work of looking at one release. */
  private static final int STEPS_OF_A_TASK = 10;

  private static final int CHARS_OF_A_STEP = 16;
  private static final int STEPS_OF_A_PARSE = 20;

  final String url;
  final NpmInstaller installer;
  final Fetcher fetcher;

  private final ReleasePicker picker;
  private final Map<String, NpmPackage> packages = new LinkedHashMap<>();
  private final Deque<Runnable> tasks = new ArrayDeque<>();
  private long steps;
  private boolean working;

  NpmRegistry(String url, NpmInstaller installer, Fetcher fetcher) {
    this.url = url;
    this.installer = installer;
    this.fetcher = fetcher;
    this.picker = new ReleasePicker(installer);
  }

  /** Null once there are too many. */
  @Nullable NpmPackage meet(String name) {
    return packages.size() == MAX_PACKAGES
        ? packages.get(name)
        : packages.computeIfAbsent(
            name, unused -> new NpmPackage(name, installer.listingUrl(url, name)));
  }

  /** Null unless the client has asked for its listing. */
  @Nullable NpmPackage asked(String name) {
    NpmPackage known = packages.get(name);
    return known != null && known.asked != null ? known : null;
  }

  Collection<NpmPackage> packages() {
    return packages.values();
  }

  void read(NpmPackage known, Negotiation negotiation) {
    if (known.listing == null && known.beingRead.add(negotiation)) {
      fetcher.read(
          known.url,
          negotiation,
          PackumentReader.PARSER,
          listing -> run(() -> arrived(known, listing)));
    }
  }

  private void arrived(NpmPackage known, Packument listing) {
    if (known.listing == null) {
      known.listing = listing;
      known.waiting.forEach(then -> whenRead(known, then));
      known.waiting.clear();
    }
  }

  void whenRead(NpmPackage known, Consumer<Packument> then) {
    Packument listing = known.listing;
    if (listing != null) {
      run(() -> then.accept(listing));
    } else if (spend(STEPS_OF_A_TASK)) {
      known.waiting.add(then);
    }
  }

  /** Tasks take turns, so a tree is walked level by level, as npm does, and on a flat stack. */
  void run(Runnable task) {
    if (spend(STEPS_OF_A_TASK)) {
      tasks.add(task);
    }
    if (!working) {
      working = true;
      try {
        while (!tasks.isEmpty() && spend(0)) {
          tasks.remove().run();
        }
      } finally {
        working = false;
      }
    }
  }

  /** False once the walk has done too much. */
  boolean spend(long moreSteps) {
    steps += moreSteps;
    return steps <= MAX_STEPS;
  }

  @Nullable NpmRelease resolve(
      NpmPackage known, Packument listing, String spec, Collection<NpmRelease> inTree) {
    spend(inTree.size());
    NpmRelease reused = picker.reuse(inTree, spec);
    if (reused != null) {
      return reused;
    }
    if (!known.picks.containsKey(spec)) {
      // Prereleases are parsed anew for each range that may admit one.
      long stepsEach =
          1L + spec.length() / CHARS_OF_A_STEP + (spec.contains("-") ? STEPS_OF_A_PARSE : 0);
      spend(listing.releases().size() * stepsEach);
      known.picks.put(spec, picker.pick(listing, spec));
    }
    return known.picks.get(spec);
  }
}
