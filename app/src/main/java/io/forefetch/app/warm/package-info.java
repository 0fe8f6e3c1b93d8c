/**
 * Filling the cache ahead of time. {@link io.forefetch.app.warm.WarmInputs} reads lists, lock files
 * and the like, and {@link io.forefetch.app.warm.WarmRun} follows them to their parts and packages.
 * It runs in the warm command, and in {@link io.forefetch.app.warm.WarmSchedule} for the {@code
 * warm} setting. Either way each step is taken by the proxy's {@link io.forefetch.app.warm.Warmer}.
 */
@NullMarked
package io.forefetch.app.warm;

import org.jspecify.annotations.NullMarked;
