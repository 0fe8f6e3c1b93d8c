package io.forefetch.proxy.builds;

import static java.util.Objects.requireNonNull;

import io.forefetch.config.PrefetchSettings;
import io.forefetch.engine.api.NamedPackage;
import io.forefetch.packages.Ecosystems;
import io.forefetch.packages.api.Ecosystem;
import io.forefetch.proxy.caching.CacheResult;
import io.forefetch.proxy.caching.Handling;
import io.forefetch.proxy.fetch.CacheContext;
import io.forefetch.proxy.http.Fields;
import io.forefetch.proxy.http.Names;
import io.forefetch.proxy.http.Url;
import io.forefetch.proxy.server.AdmittedRequest;
import io.forefetch.proxy.server.ExchangeRecord;
import io.forefetch.proxy.threads.Caches;
import io.forefetch.proxy.threads.Pools;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Follows the clients that are package managers. Its methods are for any thread. */
public final class Builds {
  public static final long SWEEP_SECONDS = 5;

  private static final int MAX_BUILDS = 256;
  private static final int MAX_EVENTS = 32_768;
  private static final int MAX_NOTES = 4096;
  private static final int MAX_REQUEST_CHARS = 6144;
  private static final long MAX_WEIGHT_BYTES = 128 << 20;

  /** One build does not need the origin for the same URL again after this long. */
  private static final long ANOTHER_BUILD_MILLIS = Duration.ofSeconds(30).toMillis();

  private static final List<Map.Entry<String, Ecosystem>> USER_AGENTS =
      Ecosystems.ALL.stream()
          .flatMap(each -> each.userAgents().stream().map(start -> Map.entry(start, each)))
          .toList();

  private record Client(String id, String userAgent) {}

  private final ExecutorService thread =
      Pools.dropping(Pools.fixed("forefetch-builds", 1, MAX_EVENTS));
  private final Map<Client, Build> builds = new HashMap<>();
  private final BuildContext context;

  /** {@code engine} is called on the builds' thread. */
  public Builds(CacheContext cache, BuildMemory memory, Consumer<NamedPackage> engine) {
    long maxWeightBytes = Math.min(MAX_WEIGHT_BYTES, Runtime.getRuntime().maxMemory() / 8);
    context =
        new BuildContext(
            cache,
            thread,
            new Documents(maxWeightBytes / 2),
            memory,
            new GuessScores(),
            Caches.atMost(MAX_NOTES),
            engine,
            maxWeightBytes);
  }

  /** Whether the other calls are wanted for a request with these fields. */
  public boolean follows(Fields request) {
    return isEnabled() && ecosystemOf(request) != null;
  }

  /** For a request in a repository, before it is looked up. */
  public void requested(
      String clientId, AdmittedRequest admitted, Handling handling, long nowMillis) {
    thread.execute(
        () -> {
          BuildRequest request = BuildRequest.of(admitted, handling, nowMillis);
          if (request.textLength() > MAX_REQUEST_CHARS) {
            return;
          }
          Client client = clientOf(clientId, admitted);
          Build build = builds.get(client);
          if (build == null || build.isOver(nowMillis - Bets.OPEN_MILLIS)) {
            drop(client);
            build =
                new Build(
                    context, requireNonNull(ecosystemOf(admitted.request().fields())), clientId);
            builds.put(client, build);
          }
          build.requested(request);
          makeRoom();
        });
  }

  /** The cache alone could not answer the request. */
  public void missed(String clientId, AdmittedRequest admitted) {
    long sinceMillis = context.cache().clock().millis() - ANOTHER_BUILD_MILLIS;
    thread.execute(
        () -> {
          Client client = clientOf(clientId, admitted);
          Build build = builds.get(client);
          if (build != null
              && build.askedBefore(admitted.request().url().toString(), sinceMillis)) {
            build = build.restartedFrom(sinceMillis);
            builds.put(client, build);
          }
          if (build != null) {
            build.wake();
          }
        });
  }

  public void finished(String clientId, AdmittedRequest admitted, ExchangeRecord record) {
    // For a client that has everything validated, a prefetch can spare no more than the body.
    boolean helped =
        record.prefetched()
            || record.result() == CacheResult.HIT
            || (record.result() == CacheResult.REVALIDATED
                && admitted.request().fields().has(Names.CACHE_CONTROL));
    thread.execute(
        () -> {
          Build build = builds.get(clientOf(clientId, admitted));
          if (build != null) {
            build.answered(admitted.request().url().toString(), helped);
          }
        });
  }

  /** A response in a repository has been stored or confirmed. */
  public void kept(String key) {
    if (isEnabled()) {
      thread.execute(() -> builds.values().forEach(build -> build.kept(key)));
    }
  }

  /** To be called every {@link #SWEEP_SECONDS}, so that what is over takes no memory. */
  public void sweep() {
    thread.execute(
        () -> {
          long now = context.cache().clock().millis();
          for (Map.Entry<Client, Build> each : List.copyOf(builds.entrySet())) {
            each.getValue().judge(now);
            if (!isEnabled() || each.getValue().isOver(now - Bets.OPEN_MILLIS)) {
              drop(each.getKey());
            }
          }
          makeRoom();
        });
  }

  public @Nullable GuessNote noteOn(Url url) {
    return context.notes().getIfPresent(url.toString());
  }

  public void stop(Duration patience) throws InterruptedException {
    thread.shutdownNow();
    context.documents().stop(patience);
  }

  private void makeRoom() {
    while (builds.size() > MAX_BUILDS
        || builds.values().stream().mapToLong(Build::weightBytes).sum()
            > context.maxWeightBytes()) {
      drop(
          Collections.max(
                  builds.entrySet(),
                  Comparator.comparingLong(each -> each.getValue().weightBytes()))
              .getKey());
    }
  }

  private void drop(Client client) {
    Build build = builds.remove(client);
    if (build != null) {
      build.end();
    }
  }

  private boolean isEnabled() {
    PrefetchSettings settings = context.cache().settings().get().prefetch();
    return settings.enabled() && settings.packages().enabled();
  }

  private static Client clientOf(String id, AdmittedRequest admitted) {
    return new Client(id, requireNonNull(admitted.request().fields().first(Names.USER_AGENT)));
  }

  private static @Nullable Ecosystem ecosystemOf(Fields request) {
    String userAgent = request.first(Names.USER_AGENT);
    for (int i = 0; userAgent != null && i < USER_AGENTS.size(); i++) {
      if (userAgent.startsWith(USER_AGENTS.get(i).getKey())) {
        return USER_AGENTS.get(i).getValue();
      }
    }
    return null;
  }
}
