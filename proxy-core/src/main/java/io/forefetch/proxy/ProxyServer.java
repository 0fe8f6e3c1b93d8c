package io.forefetch.proxy;

import static java.util.Objects.requireNonNull;

import io.forefetch.config.Settings;
import io.forefetch.config.UpstreamSettings;
import io.forefetch.engine.api.EngineStatus;
import io.forefetch.engine.api.UrlReport;
import io.forefetch.proxy.access.AccessRules;
import io.forefetch.proxy.access.Aliases;
import io.forefetch.proxy.access.Authenticator;
import io.forefetch.proxy.access.OwnAddresses;
import io.forefetch.proxy.builds.GuessNote;
import io.forefetch.proxy.caching.Rules;
import io.forefetch.proxy.control.CacheControls;
import io.forefetch.proxy.control.Groups;
import io.forefetch.proxy.fetch.CacheContext;
import io.forefetch.proxy.fetch.Fetches;
import io.forefetch.proxy.fleet.Fleet;
import io.forefetch.proxy.fleet.Peers;
import io.forefetch.proxy.http.Url;
import io.forefetch.proxy.http.Via;
import io.forefetch.proxy.names.HostNames;
import io.forefetch.proxy.names.Resolver;
import io.forefetch.proxy.prefetch.Prefetching;
import io.forefetch.proxy.server.ClientPort;
import io.forefetch.proxy.server.ExchangeListener;
import io.forefetch.proxy.server.Listener;
import io.forefetch.proxy.server.PeerPort;
import io.forefetch.proxy.store.Store;
import io.forefetch.proxy.tls.InterceptedHosts;
import io.forefetch.proxy.tls.PeerTls;
import io.forefetch.proxy.tls.Rejections;
import io.forefetch.proxy.tls.Tls;
import io.forefetch.proxy.upstream.Connector;
import io.forefetch.proxy.upstream.InboundBytes;
import io.forefetch.proxy.upstream.Origins;
import io.forefetch.proxy.upstream.Transport;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A running proxy. */
public final class ProxyServer implements AutoCloseable {
  /**
   * With the engine's and the store's own limits, a stop takes seven seconds unless removals wait.
   */
  private static final Duration DRAIN_PATIENCE = Duration.ofSeconds(4);

  private static final Duration LOOP_PATIENCE = Duration.ofMillis(300);
  private static final Duration ENGINE_PATIENCE = Duration.ofMillis(1200);

  private final AtomicBoolean closed = new AtomicBoolean();
  private final Authenticator authenticator = new Authenticator();
  private final OwnAddresses ownAddresses = OwnAddresses.ofThisMachine();
  private final InboundBytes meter = new InboundBytes();
  private final Storage storage;
  private final EventLoopGroup loops;
  private final @Nullable HostNames hostNames;
  private final Prefetching prefetching;
  private final Origins origins;
  private final CacheControls controls;
  private final Groups groups;
  private final Listener listener;
  private final Fleet fleet;
  private final Peers peers;
  private @Nullable Listener peerListener;
  private volatile Configuration configuration;

  private ProxyServer(
      Settings settings,
      Clock clock,
      ExchangeListener exchanges,
      Fleet fleet,
      @Nullable Resolver resolver)
      throws IOException {
    this.fleet = fleet;
    configuration = Configuration.load(settings);
    authenticator.use(configuration.users());
    PeerTls peerTls = fleet.isNone() ? null : PeerTls.create(fleet::knows);
    storage = Storage.open(settings, clock);
    Supplier<Settings> current = () -> configuration().settings();
    Supplier<UpstreamSettings> upstream = () -> current.get().upstream();
    Supplier<Rules> rules = () -> configuration().rules();
    Supplier<Tls> tls = () -> configuration().tls();
    Transport transport = Transport.best();
    loops =
        new MultiThreadIoEventLoopGroup(
            Runtime.getRuntime().availableProcessors(),
            new DefaultThreadFactory("forefetch-loop"),
            transport.handlers());
    Via via = new Via();
    hostNames =
        resolver != null
            ? null
            : new HostNames(
                transport.handlers(), transport.datagrams(), storage.directoryFor("names"));
    Resolver names = resolver != null ? resolver : requireNonNull(hostNames);
    AccessRules access =
        new AccessRules(
            () -> current.get().access(),
            ownAddresses,
            hostNames != null ? hostNames : Aliases.NONE);
    Connector connector =
        new Connector(transport, names, via, clock, upstream, origin -> tls.get().towards(origin));
    peers = PeerLinks.open(fleet, peerTls, current, transport, names, via, clock, ownAddresses);
    origins = new Origins(connector, via, upstream, meter);
    connector.fetchIssuersThrough(origins);
    Store store = storage.store();
    Fetches fetches =
        new Fetches(store, origins, peers, clock, rules, () -> current.get().cache().offline());
    CacheContext cache = new CacheContext(current, rules, access, clock, store, fetches, origins);
    prefetching = new Prefetching(cache, loops, tls, storage.learned());
    controls = new CacheControls(cache, tls, loops, prefetching::copyRemoved, prefetching::warmed);
    groups = new Groups(cache, controls);
    fetches.onReplaced(groups::memberChanged);
    try {
      if (peerTls != null) {
        // Before clients can connect, so that none gets what was purged while this node was away.
        PeerPort peerPort =
            new PeerPort(
                cache,
                via,
                prefetching.peerObserver(),
                served -> peers.served(),
                peerTls.asServer());
        peerListener =
            new Listener(peerPort, settings.cluster().listen(), "cluster.listen", transport, loops);
        peerListener.startAccepting();
        fleet.join(
            new FleetMember(store, controls, prefetching, rules),
            peerListener.address().getPort(),
            peerTls.fingerprint(),
            storage.directoryFor("cluster"));
      }
      ClientPort port =
          new ClientPort(cache, via, prefetching.observer(), exchanges, authenticator, tls);
      listener = new Listener(port, settings.listen(), "listen", transport, loops);
    } catch (IOException cannotStart) {
      if (peerListener != null) {
        peerListener.stop(Duration.ZERO);
      }
      fleet.close();
      loops.shutdownGracefully(0, 0, TimeUnit.SECONDS);
      closeNames();
      storage.close();
      throw cannotStart;
    }
    ownAddresses.proxyListensOn(listener.address());
    prefetching.start();
    configuration.tls().prepare();
    listener.startAccepting();
  }

  /** The exception's message is fit to show to the operator. */
  public static ProxyServer start(
      Settings settings, Clock clock, ExchangeListener exchanges, Fleet fleet) throws IOException {
    return new ProxyServer(settings, clock, exchanges, fleet, null);
  }

  static ProxyServer start(
      Settings settings, Clock clock, ExchangeListener exchanges, Fleet fleet, Resolver resolver)
      throws IOException {
    return new ProxyServer(settings, clock, exchanges, fleet, resolver);
  }

  public InetSocketAddress address() {
    return listener.address();
  }

  /** Keeps tunnels, and clients from other machines, away from that address. */
  public void adminListensOn(InetSocketAddress address) {
    ownAddresses.adminListensOn(address);
  }

  /**
   * Takes new settings without dropping a connection. If a file that they name is unusable, nothing
   * changes. The caller keeps {@code listen}, {@code data-dir} and whether there is a disk as they
   * were.
   */
  public synchronized void reload(Settings settings) throws IOException {
    Configuration next = Configuration.load(settings);
    authenticator.use(next.users());
    configuration = next;
    storage.store().resize(settings.cache());
    prefetching.reconfigure(settings.prefetch());
    origins.closeIdleConnections();
  }

  public CacheControls control() {
    return controls;
  }

  /** Empty unless some host is intercepted. */
  public Optional<String> authorityPem() {
    return configuration.tls().authorityPem();
  }

  public InterceptedHosts interceptedHosts() {
    return configuration.tls().intercepted();
  }

  /** Those since the last reload, newest first. */
  public List<Rejections.Rejection> rejections() {
    return configuration.tls().rejections().newestFirst();
  }

  public ProxyStats stats() {
    return new ProxyStats(
        listener.openConnections(),
        listener.acceptErrors(),
        meter.demandBytes(),
        meter.prefetchBytes(),
        prefetching.droppedEvents(),
        storage.store().stats(),
        peers.status());
  }

  public EngineStatus prefetchStatus() {
    return prefetching.status();
  }

  /** What the engine knows of a URL, once it has heard of everything that happened before. */
  public CompletableFuture<Optional<UrlReport>> inspect(Url url) {
    return prefetching.inspect(url);
  }

  public @Nullable GuessNote guessAt(Url url) {
    return prefetching.noteOn(url);
  }

  /** Lets the responses under way end, saves what there is to save, and stops. */
  @Override
  public void close() {
    if (closed.getAndSet(true)) {
      return;
    }
    fleet.leave();
    long drainedByNanos = System.nanoTime() + DRAIN_PATIENCE.toNanos();
    listener.stop(DRAIN_PATIENCE);
    if (peerListener != null) {
      peerListener.stop(Duration.ofNanos(Math.max(0, drainedByNanos - System.nanoTime())));
    }
    fleet.close();
    loops
        .shutdownGracefully(0, LOOP_PATIENCE.toMillis(), TimeUnit.MILLISECONDS)
        .awaitUninterruptibly(LOOP_PATIENCE.toMillis());
    closeNames();
    authenticator.close();
    groups.close();
    try {
      prefetching.stop(ENGINE_PATIENCE);
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    }
    storage.close();
  }

  private void closeNames() {
    if (hostNames != null) {
      hostNames.close();
    }
  }

  private Configuration configuration() {
    return configuration;
  }
}
