/**
 * Prefetching for builds. The host reads their documents, which takes too long for the engine's
 * thread.
 */
@NullMarked
package io.forefetch.engine.packages;

import org.jspecify.annotations.NullMarked;
