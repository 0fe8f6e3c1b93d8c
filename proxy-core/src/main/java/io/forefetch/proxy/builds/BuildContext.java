package io.forefetch.proxy.builds;

import com.github.benmanes.caffeine.cache.Cache;
import io.forefetch.engine.api.NamedPackage;
import io.forefetch.proxy.fetch.CacheContext;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/**
 * What all builds work with.
 *
 * @param thread that they are confined to, which drops tasks when it is too far behind
 * @param notes by URL
 * @param maxWeightBytes the heap for all builds together
 */
record BuildContext(
    CacheContext cache,
    Executor thread,
    Documents documents,
    BuildMemory memory,
    GuessScores scores,
    Cache<String, GuessNote> notes,
    Consumer<NamedPackage> engine,
    long maxWeightBytes) {}
