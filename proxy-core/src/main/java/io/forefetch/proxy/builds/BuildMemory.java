package io.forefetch.proxy.builds;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.forefetch.packages.api.Memory;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** What builds leave for later ones. For any thread. */
public final class BuildMemory implements Memory {
  private static final long MAX_BYTES = 4 << 20;
  private static final int ENTRY_BYTES = 160;

  private final Cache<String, String> texts =
      Caffeine.newBuilder()
          .maximumWeight(MAX_BYTES)
          .<String, String>weigher((key, value) -> ENTRY_BYTES + key.length() + value.length())
          .executor(Runnable::run)
          .build();

  @Override
  public @Nullable String recall(String key) {
    return texts.getIfPresent(key);
  }

  @Override
  public void remember(String key, String value) {
    if (key.length() + value.length() <= MAX_CHARS) {
      texts.put(key, value);
    }
  }

  public void forEach(BiConsumer<String, String> action) {
    texts.asMap().forEach(action);
  }
}
