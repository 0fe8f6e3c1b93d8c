package io.forefetch.app.warm;

import io.forefetch.app.locks.PackageSet;
import io.forefetch.app.warm.WarmSteps.Taken;
import io.forefetch.app.warm.WarmSteps.Wanted;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletionService;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Warms some inputs, and all that they lead to. Other threads only wait for the proxy: whatever
 * follows from an answer is done by the one that runs it.
 */
public final class WarmRun {
  private static final int MAX_DERIVED = 200_000;

  /**
   * How a run went.
   *
   * @param results of what was named and of packages, in the order in which they were wanted
   * @param parts of pages, whose failure is not the run's
   * @param problems entries that were left out though they are needed
   * @param skipped entries that no cache can hold
   */
  public record RunReport(
      List<FetchResult> results,
      List<FetchResult> parts,
      List<String> problems,
      List<String> skipped,
      List<String> warnings) {}

  /** What it means if a URL cannot be had. */
  enum Need {
    NAMED,
    PACKAGE,
    OPTIONAL_PACKAGE,
    PART
  }

  private static final class Asked {
    private Need need;
    private @Nullable FetchResult result;

    Asked(Need need) {
      this.need = need;
    }
  }

  final WarmSteps steps;
  final WarmOptions options;
  final Entries problems = new Entries();

  private final Map<Wanted, Asked> asked = new LinkedHashMap<>();
  private final Map<Wanted, List<Runnable>> readers = new HashMap<>();
  private final Deque<Callable<Runnable>> queue = new ArrayDeque<>();
  private final Set<String> warnings = new LinkedHashSet<>();
  private final Set<String> limitingOrigins = ConcurrentHashMap.newKeySet();
  private IntConsumer progress = total -> {};
  private int derived;

  public WarmRun(WarmSteps steps, WarmOptions options) {
    this.steps = steps;
    this.options = options;
  }

  /** {@code onFetched} is told after each URL how many are known by then. Call this once. */
  public RunReport run(WarmInputs inputs, int parallel, IntConsumer onFetched)
      throws IOException, InterruptedException {
    progress = onFetched;
    PartWarming pages = new PartWarming(this, new HashSet<>(inputs.urls()));
    String role = options.parts() ? Wanted.PAGE : Wanted.FILE;
    for (String url : inputs.urls()) {
      Wanted named = new Wanted(url, options.headers(), role, Wanted.ANY_ZONE);
      want(named, Need.NAMED, taken -> pages.follow(url, taken));
    }
    for (PackageSet packages : inputs.packages()) {
      packages.fetchAll(new WarmingFetcher(this, packages.userAgent()));
    }
    drain(parallel);

    List<String> skipped = new ArrayList<>();
    for (PackageSet packages : inputs.packages()) {
      packages.problems().forEach(problems::problem);
      skipped.addAll(packages.skipped());
    }
    List<String> allProblems = new ArrayList<>(inputs.problems());
    allProblems.addAll(problems.toList().problems());
    return new RunReport(
        resultsOf(false), resultsOf(true), allProblems, skipped, List.copyOf(warnings));
  }

  /** {@code then} is called only for the first that wants it. */
  void want(Wanted wanted, Need need, Consumer<Taken> then) {
    Asked known = asked.get(wanted);
    if (known != null) {
      known.need = need.compareTo(known.need) < 0 ? need : known.need;
      return;
    }
    if (need != Need.NAMED && ++derived > MAX_DERIVED) {
      if (derived == MAX_DERIVED + 1) {
        problems.problem("A run may lead to 200,000 parts and packages; the rest is left out.");
      }
      return;
    }
    Asked entry = new Asked(need);
    asked.put(wanted, entry);
    later(
        () -> take(wanted, need),
        taken -> {
          entry.result = taken.result();
          if (taken.warning() != null && need != Need.PART) {
            warnings.add(taken.warning());
          }
          then.accept(taken);
          List<Runnable> waiting = readers.remove(wanted);
          if (waiting != null && taken.result().ok()) {
            waiting.forEach(Runnable::run);
          }
          progress.accept(asked.size());
        });
  }

  /** Does not itself have it fetched. */
  void whenStored(Wanted wanted, Runnable then) {
    Asked known = asked.get(wanted);
    if (known == null || known.result == null) {
      readers.computeIfAbsent(wanted, unused -> new ArrayList<>()).add(then);
    } else if (known.result.ok()) {
      then.run();
    }
  }

  /** Has another thread call {@code work}, and this one {@code then}. */
  <T> void later(Callable<T> work, Consumer<T> then) {
    queue.add(
        () -> {
          T value = work.call();
          return () -> then.accept(value);
        });
  }

  private Taken take(Wanted wanted, Need need) throws IOException, InterruptedException {
    String origin = WarmOptions.originOf(wanted.url());
    if (need != Need.NAMED && limitingOrigins.contains(origin)) {
      return Taken.failed(
          wanted.url(),
          "It was not asked for, since its origin has answered 429. Run this again later, perhaps with a lower --parallel.");
    }
    Taken taken = steps.take(wanted);
    if (Objects.equals(taken.result().status(), 429)) {
      limitingOrigins.add(origin);
    }
    return taken;
  }

  private void drain(int parallel) throws IOException, InterruptedException {
    ExecutorService threads =
        Executors.newFixedThreadPool(parallel, new DefaultThreadFactory("warm-step", true));
    CompletionService<Runnable> ended = new ExecutorCompletionService<>(threads);
    try {
      int running = 0;
      while (running > 0 || !queue.isEmpty()) {
        for (; running < parallel && !queue.isEmpty(); running++) {
          var unused = ended.submit(queue.remove());
        }
        ended.take().get().run();
        running--;
      }
    } catch (ExecutionException e) {
      if (e.getCause() instanceof IOException failure) {
        throw failure;
      }
      throw new IllegalStateException(e);
    } finally {
      threads.shutdownNow();
    }
  }

  private List<FetchResult> resultsOf(boolean parts) {
    List<FetchResult> results = new ArrayList<>();
    for (Asked each : asked.values()) {
      FetchResult result = Objects.requireNonNull(each.result);
      // A registry's root answers 401 to say where its tokens are.
      boolean absent = result.status() != null && Set.of(401, 404, 410).contains(result.status());
      if ((each.need == Need.PART) == parts && !(each.need == Need.OPTIONAL_PACKAGE && absent)) {
        results.add(result);
      }
    }
    return results;
  }
}
