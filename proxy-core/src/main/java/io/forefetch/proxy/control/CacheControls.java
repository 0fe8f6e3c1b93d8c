package io.forefetch.proxy.control;

import io.forefetch.proxy.access.Reach;
import io.forefetch.proxy.access.Zone;
import io.forefetch.proxy.caching.Handling;
import io.forefetch.proxy.caching.Planner;
import io.forefetch.proxy.caching.Reason;
import io.forefetch.proxy.caching.Rules;
import io.forefetch.proxy.fetch.CacheContext;
import io.forefetch.proxy.fetch.FetchJob;
import io.forefetch.proxy.fetch.FetchReport;
import io.forefetch.proxy.fleet.Change;
import io.forefetch.proxy.fleet.Fleet;
import io.forefetch.proxy.http.Failure;
import io.forefetch.proxy.http.Fields;
import io.forefetch.proxy.http.Names;
import io.forefetch.proxy.http.Request;
import io.forefetch.proxy.http.Url;
import io.forefetch.proxy.store.Entry;
import io.forefetch.proxy.store.Store;
import io.forefetch.proxy.store.Variants;
import io.forefetch.proxy.tls.Tls;
import io.netty.channel.EventLoopGroup;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Looks into, fills and empties the cache on the operator's behalf. Safe for any thread but an
 * event loop.
 */
public final class CacheControls {
  static final Fields OWN_FIELDS =
      Fields.EMPTY.with(Names.USER_AGENT, "Forefetch").with(Names.ACCEPT, "*/*");

  private static final long ANNOUNCING_SECONDS = 1;

  private final CacheContext cache;
  private final Supplier<Tls> tls;
  private final EventLoopGroup loops;
  private final Consumer<String> onRemoved;
  private final BiConsumer<Url, FetchReport> onFetched;

  /** {@code onRemoved} hears of each purged URL, and {@code onFetched} of each warming fetch. */
  public CacheControls(
      CacheContext cache,
      Supplier<Tls> tls,
      EventLoopGroup loops,
      Consumer<String> onRemoved,
      BiConsumer<Url, FetchReport> onFetched) {
    this.cache = cache;
    this.tls = tls;
    this.loops = loops;
    this.onRemoved = onRemoved;
    this.onFetched = onFetched;
  }

  /** Ends once a whole, current copy is stored, or cannot be. Never completes exceptionally. */
  public CompletableFuture<Warmed> warm(Url url, Fields fields) {
    return warm(url, fields, Zone.LOCAL);
  }

  /** The same, from no address that is nearer than that zone. */
  public CompletableFuture<Warmed> warm(Url url, Fields fields, Zone nearest) {
    return warm(Request.get(url, withOwnFields(fields)), cache.access().ownReach(nearest), false);
  }

  public WarmedCopies warmed() {
    return new WarmedCopies(cache);
  }

  /** Whether its clients go past the cache. */
  public boolean isTunnelled(Url url) {
    return url.origin().secure() && !tls.get().intercepts(url.origin());
  }

  public boolean isInRepository(Url url, Fields request) {
    return cache.rules().get().handling(url, request).repository() != null;
  }

  static Fields withOwnFields(Fields fields) {
    return Fields.builder()
        .addAll(OWN_FIELDS.only(name -> !fields.has(name)))
        .addAll(fields)
        .build();
  }

  /**
   * The URL has changed: its copies are removed at once and fetched again. Gives the worst outcome.
   */
  public CompletableFuture<Warmed> refresh(Url url) {
    String key = cache.rules().get().key(url);
    return RepeatedRequest.allOf(cache, url)
        .thenCompose(
            repeats -> {
              removeOtherSpellings(key);
              CompletableFuture<?> announced =
                  removeEverywhere(Change.refresh(key, url.toString()));
              CompletableFuture<Optional<String>> unsaved = whyUnsaved();
              return announced
                  .thenCompose(
                      done ->
                          repeats.stream()
                              .map(repeat -> warm(url, repeat))
                              .reduce(
                                  (one, other) ->
                                      one.thenCombine(
                                          other,
                                          (first, second) -> first.isStored() ? second : first))
                              .orElseGet(() -> warm(url, Fields.EMPTY)))
                  .thenCombine(unsaved, (warmed, why) -> why.map(Warmed::failed).orElse(warmed));
            });
  }

  /** Makes a change that another node has announced. Blocks. */
  public void apply(Change change) throws IOException {
    String key = change.key();
    if (change.kind() == Change.Kind.REMOVE_PREFIX) {
      cache.store().purge(key, change.meantKeys(), onRemoved);
      return;
    }
    Url url = Url.parseOrNull(change.url());
    boolean owned = url != null && cache.ownerOf(url.toString()) == null;
    List<RepeatedRequest> repeats =
        url != null && owned ? RepeatedRequest.allOf(cache, url).join() : List.of();
    cache.store().invalidate(key);
    if (url == null) {
      onRemoved.accept(key);
    } else {
      repeats.forEach(repeat -> warm(url, repeat));
    }
  }

  /**
   * The body of a 200, after redirects and without storing it. Fails with an IOException that says
   * why.
   */
  public CompletableFuture<byte[]> read(Url url, int maxBytes) {
    Download download = new Download(cache, loops.next(), url, maxBytes);
    download.start();
    return download.result;
  }

  public CompletableFuture<Description> describe(Url url) {
    Rules rules = cache.rules().get();
    Failure refusal = cache.access().refusal(url.origin(), false);
    String key = rules.key(url);
    return fromStore(
        cache.store(),
        key,
        stored -> {
          // Some rules hold only for some clients, so the newest copy's client stands for them.
          Fields client =
              stored.entries().stream()
                  .map(Entry::fieldsToRepeat)
                  .filter(Objects::nonNull)
                  .findFirst()
                  .orElse(Fields.EMPTY);
          return new Description(
              rules.handling(url, client),
              rules.patterns(url, client),
              refusal == null ? null : refusal.explanation(),
              isTunnelled(url),
              cache.fetches().isUncacheable(key, cache.clock().millis()),
              stored.entries().stream().map(Description.Copy::of).toList(),
              cache.ownerOf(url.toString()));
        });
  }

  /**
   * Removes every variant, and voids any fetch in flight. True if something was stored. Blocks
   * until no restart can undo that, or fails with a message that is fit to show.
   */
  public boolean purge(Url url) throws IOException {
    String key = cache.rules().get().key(url);
    boolean held =
        Stream.concat(Stream.of(key), cache.rules().get().otherSpellings(key).stream())
            .anyMatch(each -> fromStore(cache.store(), each, stored -> !stored.isEmpty()).join());
    removeOtherSpellings(key);
    CompletableFuture<Boolean> announced = removeEverywhere(Change.remove(key));
    onRemoved.accept(url.toString());
    confirm(announced);
    return held;
  }

  /**
   * The same for every key that starts with this text; the empty one purges all. Gives their
   * number. Blocks.
   */
  public long purgePrefix(String prefix) throws IOException {
    long removed = 0;
    for (String spelling : cache.rules().get().otherSpellings(prefix)) {
      removed += purgeAsSpelled(spelling);
    }
    return removed + purgeAsSpelled(prefix);
  }

  /** Changes are told in order, so whoever waits for a later one has waited for these. */
  private void removeOtherSpellings(String key) {
    for (String spelling : cache.rules().get().otherSpellings(key)) {
      var unused = removeEverywhere(Change.remove(spelling));
    }
  }

  private long purgeAsSpelled(String prefix) throws IOException {
    Fleet.Made<Long> purge;
    try {
      purge =
          cache
              .fleet()
              .everywhereWithResult(
                  Change.removePrefix(prefix),
                  () -> cache.store().purge(prefix, key -> true, onRemoved));
    } catch (IOException failure) {
      throw new IOException(
          "The purge is incomplete (" + failure.getMessage() + "). Purge again.", failure);
    }
    confirm(soon(purge.announced()));
    return purge.result();
  }

  /**
   * Whether the other nodes can read of every change made here to this key or prefix. Null without
   * a fleet.
   */
  public @Nullable Boolean hasToldFleet(String keyOrUrl) {
    return cache.fleet().isNone()
        ? null
        : !cache.fleet().isAnnouncing(cache.rules().get().key(keyOrUrl));
  }

  private void confirm(CompletableFuture<Boolean> announced) throws IOException {
    CompletableFuture<Optional<String>> unsaved = whyUnsaved();
    if (!announced.join()) {
      cache.fleet().saveUnsent();
    }
    Optional<String> why = unsaved.join();
    if (why.isPresent()) {
      throw new IOException(why.get());
    }
  }

  /** Empty once the removals made so far would outlast a restart. */
  private CompletableFuture<Optional<String>> whyUnsaved() {
    return cache
        .store()
        .removalsSaved()
        .handle((saved, failure) -> Optional.ofNullable(failure).map(CacheControls::unsaved));
  }

  private static String unsaved(Throwable failure) {
    Throwable cause = Objects.requireNonNullElse(failure.getCause(), failure);
    return "The copies are no longer served, but the disk has not recorded that (%s), so a restart could bring them back. Repeat this once the disk works."
        .formatted(Objects.requireNonNullElse(cause.getMessage(), cause.toString()));
  }

  private CompletableFuture<Boolean> removeEverywhere(Change change) {
    return soon(cache.fleet().everywhere(change, () -> cache.store().invalidate(change.key())));
  }

  /** True when the other nodes can read of a change; false after a moment if they cannot yet. */
  private static CompletableFuture<Boolean> soon(CompletableFuture<?> announced) {
    return announced
        .thenApply(sent -> true)
        .completeOnTimeout(false, ANNOUNCING_SECONDS, TimeUnit.SECONDS);
  }

  CompletableFuture<Warmed> warm(Url url, RepeatedRequest repeat) {
    return warm(Request.get(url, repeat.fields()), repeat.reach(), true);
  }

  private CompletableFuture<Warmed> warm(Request request, Reach reach, boolean mustValidate) {
    Handling handling = cache.rules().get().handling(request.url(), request.fields());
    Failure refusal = cache.access().refusal(request.url().origin(), false);
    if (refusal != null) {
      return CompletableFuture.completedFuture(Warmed.failed(refusal.explanation()));
    }
    Reason bypass = handling.bypass() ? Reason.BYPASS_RULE : Planner.bypass(request);
    if (bypass != null) {
      return CompletableFuture.completedFuture(
          new Warmed(Warmed.Result.NOT_STORABLE, 0, -1, bypass.explanation()));
    }
    Request whole =
        request.withFields(FetchJob.forWholeBody(request.fields()).without(Names.PRAGMA));
    Warming warming =
        new Warming(
            cache,
            loops.next(),
            onFetched,
            whole,
            mustValidate ? handling : handling.forWarming(),
            reach,
            mustValidate);
    warming.lookUp();
    return warming.result;
  }

  static <T> CompletableFuture<T> fromStore(
      Store store, String key, Function<Variants, T> reading) {
    CompletableFuture<T> read = new CompletableFuture<>();
    store.load(key, stored -> read.completeAsync(() -> reading.apply(stored), Runnable::run));
    return read;
  }
}
