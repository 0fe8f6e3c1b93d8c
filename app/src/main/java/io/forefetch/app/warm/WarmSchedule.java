package io.forefetch.app.warm;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.forefetch.config.FileOrUrl;
import io.forefetch.config.WarmList;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the lists of the {@code warm} setting warm. Each is read anew for each run. */
public final class WarmSchedule implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(WarmSchedule.class);
  private static final int LISTS_AT_ONCE = 2;

  /** A list, and how its latest finished run went. */
  public record Status(
      String from,
      long everySeconds,
      boolean running,
      @Nullable Instant lastRunAt,
      int urls,
      int failed,
      @Nullable String problem) {}

  private record Run(@Nullable Instant at, int urls, int failed, @Nullable String problem) {}

  private final ScheduledThreadPoolExecutor threads =
      new ScheduledThreadPoolExecutor(LISTS_AT_ONCE, new DefaultThreadFactory("warm", true));
  private final Warmer warmer;
  private final Clock clock;

  @GuardedBy("this")
  private Map<WarmList, Job> jobs = new LinkedHashMap<>();

  public WarmSchedule(Warmer warmer, Clock clock) {
    this.warmer = warmer;
    this.clock = clock;
    threads.setRemoveOnCancelPolicy(true);
  }

  /** New lists start at once, and unchanged ones keep their rhythm. */
  public synchronized void use(List<WarmList> lists) {
    Map<WarmList, Job> old = jobs;
    jobs = new LinkedHashMap<>();
    for (WarmList list : lists) {
      jobs.computeIfAbsent(list, key -> old.containsKey(key) ? old.remove(key) : new Job(key));
    }
    old.values().forEach(job -> job.runs.cancel(true));
  }

  public synchronized List<Status> statuses() {
    return jobs.values().stream().map(Job::status).toList();
  }

  @Override
  public void close() {
    threads.shutdownNow();
  }

  private final class Job {
    private final WarmList list;
    private volatile Run latest = new Run(null, 0, 0, null);
    private volatile boolean running;
    private final Future<?> runs;

    Job(WarmList list) {
      this.list = list;
      runs = threads.scheduleWithFixedDelay(this::run, 0, list.every().toMillis(), MILLISECONDS);
    }

    Status status() {
      Run run = latest;
      return new Status(
          list.from().toString(),
          list.every().toSeconds(),
          running,
          run.at(),
          run.urls(),
          run.failed(),
          run.problem());
    }

    private void run() {
      running = true;
      try {
        finish(warm());
      } catch (IOException e) {
        finish(new Run(clock.instant(), 0, 0, e.getMessage()));
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      } catch (RuntimeException e) {
        log.error("Warming {} failed", list.from(), e); // Thrown, it would end the schedule.
      } finally {
        running = false;
      }
    }

    private Run warm() throws IOException, InterruptedException {
      String registry = Objects.toString(list.registry(), null);
      WarmOptions options = new WarmOptions(Map.of(), list.parts(), registry, list.platform());
      WarmInputs inputs = new WarmInputs(warmer.lists(), options);
      inputs.add(list.from());
      WarmRun.RunReport report =
          new WarmRun(warmer, options).run(inputs, Warmer.PARALLEL, known -> {});
      List<String> problems = new ArrayList<>(report.problems());
      if (report.results().isEmpty()) {
        problems.add("It names no URL.");
      }
      List<FetchResult> failed = report.results().stream().filter(each -> !each.ok()).toList();
      failed.stream()
          .findFirst()
          .ifPresent(first -> problems.add(new FileOrUrl(first.url()) + ": " + first.detail()));
      problems.addAll(report.warnings());
      return new Run(
          clock.instant(),
          report.results().size(),
          failed.size(),
          problems.isEmpty() ? null : problems.get(0));
    }

    /** A problem that lasts is logged once. */
    private void finish(Run run) {
      String problem = run.problem();
      if (problem == null) {
        log.debug("Warmed the {} URLs of {}", run.urls(), list.from());
      } else if (!problem.equals(latest.problem()) && !Thread.currentThread().isInterrupted()) {
        log.warn("Not all of {} could be warmed. The first problem: {}", list.from(), problem);
      }
      latest = run;
    }
  }
}
