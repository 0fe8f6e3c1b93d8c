package io.forefetch.proxy.prefetch;

import io.forefetch.engine.api.ClientRequest;
import io.forefetch.engine.api.EngineHost;
import io.forefetch.engine.api.Order;
import io.forefetch.engine.api.Source;
import io.forefetch.engine.api.Trigger;
import io.forefetch.proxy.access.Zone;
import io.forefetch.proxy.builds.Errand;
import io.forefetch.proxy.fetch.CacheContext;
import io.forefetch.proxy.http.Fields;
import io.forefetch.proxy.http.Loops;
import io.forefetch.proxy.http.Url;
import io.forefetch.proxy.store.Entry;
import io.forefetch.proxy.store.Variants;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Does what the engine orders, as far as that is safe. Called on the engine's thread. */
record LiveHost(
    Supplier<PrefetchContext> context,
    CacheContext cache,
    EventLoopGroup loops,
    Manners manners,
    PrefetchRequests requests)
    implements EngineHost {
  private static final int MAX_REFRESHED_VARIANTS = 4;

  /** A variant that has gone unused for this many lifetimes is left to expire. */
  private static final int UNUSED_LIFETIMES = 20;

  @Override
  public long freshUntilMillis(String url) {
    return cache.store().peek(keyOf(url)).entries().stream()
        .mapToLong(entry -> entry.head().freshness().expiresMillis())
        .min()
        .orElse(ABSENT);
  }

  @Override
  public void fetch(Order order) {
    PrefetchContext current = context.get();
    long now = cache.clock().millis();
    Url url = Url.parseOrNull(order.url());
    OrderCause cause = causeOf(order);
    Errand errand = url == null ? null : errandOf(order, url, cause);
    if (url == null
        || !current.isWorthReaching(url.origin())
        || cache.access().refusal(url.origin(), false) != null
        || (errand == null && order.source() != Source.REFRESH)
        || (order.source().ordersUnvisited() && current.refusals().bar(now, url))
        || cache.fetches().hasSpentQuota(url.origin())
        || cache.fetches().isUncacheable(keyOf(order.url()), now)) {
      current.engine().tellSurely(engine -> engine.orderNotNeeded(now, order.id()));
      return;
    }
    EventLoop loop = cause == null ? loops.next() : cause.loop();
    cache
        .store()
        .load(
            keyOf(order.url()),
            stored -> {
              List<Prefetch.Target> targets =
                  errand == null ? inUse(stored, now) : List.of(forClient(errand, stored));
              if (!Loops.run(loop, new Prefetch(current, order, url, loop, targets)::proceed)) {
                targets.stream()
                    .map(Prefetch.Target::stored)
                    .filter(Objects::nonNull)
                    .forEach(Entry::release);
              }
            });
  }

  @Override
  public void discard(String url) {
    cache
        .store()
        .load(
            keyOf(url),
            stored ->
                stored.entries().stream()
                    .filter(entry -> entry.usage().uses() == 0)
                    .forEach(cache.store()::remove));
  }

  @Override
  public void preconnect(String origin, int connections, @Nullable Object trigger) {
    Url root = Url.parseOrNull(origin);
    if (root != null
        && trigger instanceof OrderCause cause
        && context.get().isWorthReaching(root.origin())
        && cache.access().refusal(root.origin(), false) == null) {
      // The client itself is on its way to the page's own origin, wherever that is.
      OrderCause bounded =
          root.origin().equals(cause.page().origin())
              ? cause
              : cause.noNearerThan(context.get().zones().of(cause.page()));
      cache.origins().connectAhead(cause.loop(), root.origin(), bounded.reach(), connections);
    }
  }

  @Override
  public void requestedFrom(String page, ClientRequest request) {
    Url from = Url.parseOrNull(page);
    if (from != null && request.context() instanceof OrderCause cause) {
      manners.requested(request.client(), from, cause);
    }
  }

  @Override
  public boolean owns(String url) {
    return cache.ownerOf(url) == null;
  }

  private String keyOf(String url) {
    return cache.rules().get().key(url);
  }

  private @Nullable OrderCause causeOf(Order order) {
    Trigger trigger = order.trigger();
    return trigger != null && trigger.context() instanceof OrderCause cause
        ? cause.noNearerThan(context.get().zones().of(Url.parseOrNull(trigger.page())))
        : null;
  }

  /** Null for a refresh, and if too little is known to ask as the client would. */
  private @Nullable Errand errandOf(Order order, Url url, @Nullable OrderCause cause) {
    Trigger trigger = order.trigger();
    if (trigger != null && trigger.context() instanceof Errand given) {
      Zone zone = context.get().zones().of(Url.parseOrNull(trigger.page()));
      return new Errand(
          PrefetchRequests.marked(given.fields()),
          given.reach().noNearerThan(zone),
          given.onEnd(),
          given.onSent());
    }
    if (trigger == null || cause == null) {
      return null;
    }
    Fields fields = requests.forClient(url, order.source(), trigger, cause);
    return fields == null ? null : new Errand(fields, cause.reach(), report -> {}, () -> {});
  }

  private static Prefetch.Target forClient(Errand errand, Variants stored) {
    return new Prefetch.Target(
        errand.fields(), errand.reach(), stored.select(errand.fields(), errand.reach()));
  }

  /**
   * The variants to refresh, the one used last first. None may come from nearer than it did before.
   */
  private List<Prefetch.Target> inUse(Variants stored, long now) {
    Map<Entry, Long> lastUse =
        stored.entries().stream()
            .collect(Collectors.toMap(entry -> entry, entry -> entry.usage().lastUseMillis()));
    List<Prefetch.Target> targets = new ArrayList<>();
    for (Entry entry :
        stored.entries().stream()
            .sorted(Comparator.comparing((Entry each) -> lastUse.getOrDefault(each, 0L)).reversed())
            .toList()) {
      Fields fields = PrefetchRequests.toRepeat(entry);
      boolean used =
          now - entry.usage().lastUseMillis()
              < UNUSED_LIFETIMES * entry.head().freshness().lifetimeSeconds() * 1000;
      if (fields != null
          && (targets.isEmpty() || (used && targets.size() < MAX_REFRESHED_VARIANTS))) {
        targets.add(
            new Prefetch.Target(
                fields,
                cache.access().ownReach(entry.provenance().destination().zone()),
                entry.retain()));
      }
    }
    return targets;
  }
}
