package io.forefetch.proxy.builds;

import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.forefetch.packages.api.Parsed;
import io.forefetch.packages.api.Parser;
import io.forefetch.proxy.http.Fields;
import io.forefetch.proxy.scan.BodyDecoder;
import io.forefetch.proxy.store.Entry;
import io.forefetch.proxy.store.StoredBodies;
import io.forefetch.proxy.threads.Pools;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Parses stored documents on threads of its own, and keeps the results. For any thread. */
final class Documents {
  private static final Logger LOG = LoggerFactory.getLogger(Documents.class);
  private static final int THREADS = 2;
  private static final int MAX_WAITING = 4096;
  private static final int KEY_BYTES = 256;

  /** {@code version} tells one body from another, and outlasts a validation. */
  private record Key(Parser<?> parser, String url, String version) {}

  private final ThreadPoolExecutor readers =
      Pools.fixed("forefetch-documents", THREADS, MAX_WAITING);
  private final Cache<Key, Parsed> known;

  Documents(long maxBytes) {
    known =
        Caffeine.newBuilder()
            .maximumWeight(maxBytes)
            .<Key, Parsed>weigher(
                (key, parsed) ->
                    KEY_BYTES + key.url().length() + key.version().length() + parsed.weightBytes())
            .executor(Runnable::run)
            .build();
  }

  /** Takes over the copy's reference. No call comes if it cannot be parsed. */
  <T extends Parsed> void parse(String url, Entry copy, Parser<T> parser, Consumer<T> then) {
    Runnable task =
        () -> {
          try {
            if (!readers.isShutdown()) {
              parsed(url, copy, parser).ifPresent(then);
            }
          } finally {
            copy.release();
          }
        };
    try {
      readers.execute(task);
    } catch (RejectedExecutionException tooFarBehind) {
      copy.release();
    }
  }

  void stop(Duration patience) throws InterruptedException {
    readers.shutdown();
    var unused = readers.awaitTermination(patience.toMillis(), TimeUnit.MILLISECONDS);
  }

  @SuppressWarnings("unchecked") // The parser is part of the key.
  private <T extends Parsed> Optional<T> parsed(String url, Entry copy, Parser<T> parser) {
    Key key = new Key(parser, url, versionOf(copy));
    Parsed result = known.getIfPresent(key);
    if (result != null) {
      return Optional.of((T) result);
    }
    Optional<T> fresh = Optional.ofNullable(read(url, copy, parser));
    fresh.ifPresent(parsed -> known.put(key, parsed));
    return fresh;
  }

  private static <T extends Parsed> @Nullable T read(String url, Entry copy, Parser<T> parser) {
    Fields fields = copy.head().response().fields();
    try (InputStream body = BodyDecoder.decoded(StoredBodies.open(copy), fields)) {
      return parser.parse(url, requireNonNullElse(copy.contentType(), ""), body);
    } catch (IOException unreadable) {
      LOG.debug("Nothing is prefetched from {}: {}", url, unreadable.toString());
    } catch (RuntimeException | StackOverflowError bug) {
      LOG.error("Unexpected error while reading {}", url, bug);
    }
    return null;
  }

  private static String versionOf(Entry copy) {
    Fields validators = copy.head().conditions();
    return copy.length()
        + " "
        + copy.contentType()
        + " "
        + (validators.size() > 0 ? validators : copy.head().receivedMillis());
  }
}
