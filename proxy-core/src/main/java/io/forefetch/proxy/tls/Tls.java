package io.forefetch.proxy.tls;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.AsyncLoadingCache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.forefetch.config.Settings;
import io.forefetch.proxy.http.Origin;
import io.forefetch.proxy.threads.Pools;
import io.netty.handler.ssl.ApplicationProtocolConfig;
import io.netty.handler.ssl.ApplicationProtocolNames;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509ExtendedTrustManager;
import javax.net.ssl.X509TrustManager;
import org.jspecify.annotations.Nullable;

/** The {@code tls} settings, loaded. A change of settings makes a new one. */
public final class Tls {
  private static final int MAX_HOSTS = 1000;
  private static final int SESSIONS_PER_HOST = 128;
  private static final String PREPARED_HOST = "forefetch.invalid";

  /** Far inside a host certificate's validity. */
  private static final Duration HOST_CONTEXT_LIFETIME = Duration.ofDays(1);

  /** Its queue is bounded by the connections that wait for it. */
  static final Executor THREAD =
      Pools.onDemand("forefetch-certificates", 1, 60, new LinkedBlockingQueue<>());

  static final ApplicationProtocolConfig HTTP_1_1 =
      new ApplicationProtocolConfig(
          ApplicationProtocolConfig.Protocol.ALPN,
          ApplicationProtocolConfig.SelectorFailureBehavior.NO_ADVERTISE,
          ApplicationProtocolConfig.SelectedListenerFailureBehavior.ACCEPT,
          ApplicationProtocolNames.HTTP_1_1);

  private final Rejections rejections = new Rejections();
  private final InterceptedHosts intercepted;
  private final List<X509Certificate> extraRoots;
  private final @Nullable Authority authority;
  private final AsyncLoadingCache<String, SslContext> hostContexts =
      Caffeine.newBuilder()
          .maximumSize(MAX_HOSTS)
          .expireAfterWrite(HOST_CONTEXT_LIFETIME)
          .executor(THREAD)
          .buildAsync(this::serverContext);
  private final AsyncLoadingCache<Boolean, SslContext> originContexts =
      Caffeine.newBuilder()
          .executor(THREAD)
          .buildAsync(forUsualNames -> OriginTls.newContext(originTrust(), forUsualNames));

  /** For {@link #THREAD} only. */
  private @Nullable OriginTrust originTrust;

  private Tls(
      InterceptedHosts intercepted,
      List<X509Certificate> extraRoots,
      @Nullable Authority authority) {
    this.intercepted = intercepted;
    this.extraRoots = extraRoots;
    this.authority = authority;
  }

  /**
   * Reads the files now, so that a bad one is an error; the TLS library is loaded on first need.
   */
  public static Tls load(Settings settings) throws IOException {
    List<X509Certificate> roots = extraRoots(settings);
    Authority authority = settings.interceptedHosts().isEmpty() ? null : Authority.open(settings);
    List<X509Certificate> chain = authority == null ? List.of() : authority.chain();
    return new Tls(new InterceptedHosts(settings, chain), roots, authority);
  }

  /** The system's roots and those of {@code tls.trust}. */
  public static List<X509Certificate> trustedRoots(Settings settings)
      throws IOException, GeneralSecurityException {
    return withSystemRoots(extraRoots(settings));
  }

  /**
   * Where hosts are intercepted, loads the library and the system's roots in the background, which
   * the first request would otherwise wait for.
   */
  public void prepare() {
    if (authority != null) {
      var unused = hostContexts.get(PREPARED_HOST).thenCompose(ready -> originContexts.get(true));
    }
  }

  public boolean intercepts(Origin origin) {
    return intercepted.include(origin);
  }

  public InterceptedHosts intercepted() {
    return intercepted;
  }

  public Rejections rejections() {
    return rejections;
  }

  public Optional<String> authorityPem() {
    return Optional.ofNullable(authority).map(Authority::certificatePem);
  }

  /** For standing in for an intercepted host. */
  public CompletableFuture<SslContext> asHost(Origin origin) {
    return hostContexts.get(certifiedName(origin));
  }

  /**
   * For reaching origins. It verifies their certificates and names, and nothing can turn that off.
   */
  public CompletableFuture<SslContext> towards(Origin origin) {
    return originContexts.get(OriginTls.isUsual(certifiedName(origin)));
  }

  /** Certificates and SNI know no final dot. */
  public static String certifiedName(Origin origin) {
    String host = origin.host();
    return host.endsWith(".") ? host.substring(0, host.length() - 1) : host;
  }

  private SslContext serverContext(String host) throws GeneralSecurityException, IOException {
    KeyPair keys = Certificates.newKeyPair();
    return SslContextBuilder.forServer(
            keys.getPrivate(), requireNonNull(authority).issue(host, keys.getPublic()))
        .applicationProtocolConfig(HTTP_1_1)
        .sessionCacheSize(SESSIONS_PER_HOST)
        .trustManager(noRoots())
        .build();
  }

  /**
   * Clients are not asked for certificates, and the default would load the system's roots for each
   * host.
   */
  private static TrustManagerFactory noRoots() throws GeneralSecurityException, IOException {
    return trustIn(storeOf(List.of()));
  }

  private OriginTrust originTrust() throws GeneralSecurityException, IOException {
    if (originTrust == null) {
      TrustManagerFactory roots = trustIn(storeOf(withSystemRoots(extraRoots)));
      originTrust = new OriginTrust((X509ExtendedTrustManager) roots.getTrustManagers()[0]);
    }
    return originTrust;
  }

  private static KeyStore storeOf(List<X509Certificate> roots)
      throws GeneralSecurityException, IOException {
    KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
    store.load(null, null);
    for (X509Certificate root : roots) {
      store.setCertificateEntry(Integer.toString(store.size()), root);
    }
    return store;
  }

  private static List<X509Certificate> extraRoots(Settings settings) throws IOException {
    List<X509Certificate> roots = new ArrayList<>();
    for (Path file : settings.tls().trust()) {
      roots.addAll(Pem.certificates(file));
    }
    return roots;
  }

  private static List<X509Certificate> withSystemRoots(List<X509Certificate> extra)
      throws GeneralSecurityException {
    List<X509Certificate> roots = new ArrayList<>(extra);
    roots.addAll(
        List.of(((X509TrustManager) trustIn(null).getTrustManagers()[0]).getAcceptedIssuers()));
    return roots;
  }

  /** Null stands for the system's roots. */
  private static TrustManagerFactory trustIn(@Nullable KeyStore roots)
      throws GeneralSecurityException {
    TrustManagerFactory factory =
        TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
    factory.init(roots);
    return factory;
  }
}
