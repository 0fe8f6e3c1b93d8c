package io.forefetch.packages.api;

import org.jspecify.annotations.Nullable;

/**
 * What outlives a walk, and the process: short texts, of which the least used are forgotten. A
 * client recalls what it left itself, or else what another did. All ecosystems share it, and a
 * later release may read what an earlier one wrote.
 */
public interface Memory {
  int MAX_CHARS = 4096;

  @Nullable String recall(String key);

  /** Does nothing if key and value together exceed {@link #MAX_CHARS}. */
  void remember(String key, String value);
}
