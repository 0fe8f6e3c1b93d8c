package io.forefetch.proxy.control;

import io.forefetch.proxy.access.Zone;
import io.forefetch.proxy.fetch.CacheContext;
import io.forefetch.proxy.http.Fields;
import io.forefetch.proxy.http.Names;
import io.forefetch.proxy.http.Url;
import io.forefetch.proxy.scan.BodyDecoder;
import io.forefetch.proxy.store.Entry;
import io.forefetch.proxy.store.StoredBodies;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads what warming has stored, to find what else to warm. Every call blocks. */
public final class WarmedCopies {
  private static final int MAX_DOCUMENT_BYTES = 8 << 20;

  /**
   * What a copy leads to.
   *
   * @param zone where it came from, and so the nearest that its parts may come from
   * @param redirect where it sends a browser, if anywhere
   */
  public record Leads(Zone zone, List<PagePart> parts, @Nullable Url redirect) {}

  /** {@code body} is without its content coding. */
  @SuppressWarnings("ArrayRecordComponent") // It is handed on, and never compared.
  public record PackageDocument(Fields fields, byte[] body) {}

  private final CacheContext cache;

  WarmedCopies(CacheContext cache) {
    this.cache = cache;
  }

  public Leads leadsOf(Url url, Fields request) throws IOException {
    Entry entry = copyOf(url, request);
    if (entry == null) {
      // In a fleet, only its owner may have kept a large file.
      return new Leads(Zone.PUBLIC, List.of(), null);
    }
    try {
      Fields response = entry.head().response().fields();
      Zone zone = entry.provenance().destination().zone();
      if (entry.head().status() / 100 == 3) {
        return new Leads(zone, List.of(), url.locate(response.first(Names.LOCATION)));
      }
      List<PagePart> parts =
          PartFinder.canRead(response)
              ? PartFinder.find(url, response, start(entry, PartFinder.MAX_BYTES))
              : List.of();
      return new Leads(zone, parts.stream().filter(this::mayBeAskedFor).toList(), null);
    } finally {
      entry.release();
    }
  }

  /** Only from a repository, whose copies are there for every client. */
  public PackageDocument document(Url url, Fields request) throws IOException {
    if (cache.rules().get().handling(url, request).repository() == null) {
      throw new IOException("No preset or repository rule covers it. Add one to the settings.");
    }
    Entry entry = copyOf(url, request);
    if (entry == null) {
      throw new IOException("This node has no copy of it.");
    }
    try {
      byte[] body = start(entry, MAX_DOCUMENT_BYTES + 1);
      if (body.length > MAX_DOCUMENT_BYTES) {
        throw new IOException("It is larger than 8 MiB.");
      }
      return new PackageDocument(entry.head().response().fields(), body);
    } finally {
      entry.release();
    }
  }

  /** The operator has not named a part, so a rule against prefetching holds for it. */
  private boolean mayBeAskedFor(PagePart part) {
    return cache.rules().get().handling(part.url(), Fields.EMPTY).prefetchable();
  }

  private @Nullable Entry copyOf(Url url, Fields request) {
    Fields all = CacheControls.withOwnFields(request);
    return CacheControls.fromStore(
            cache.store(),
            cache.rules().get().key(url),
            stored -> Optional.ofNullable(stored.select(all, cache.access().ownReach(Zone.LOCAL))))
        .join()
        .orElse(null);
  }

  private static byte[] start(Entry entry, int maxBytes) throws IOException {
    try (InputStream body =
        BodyDecoder.decoded(StoredBodies.open(entry), entry.head().response().fields())) {
      return body.readNBytes(maxBytes);
    }
  }
}
