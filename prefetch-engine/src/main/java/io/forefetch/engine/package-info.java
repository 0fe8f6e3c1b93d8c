/**
 * Decides what to prefetch. It has no sockets, threads or clock, so the live proxy and a replay run
 * the same classes, and the same events and seed always give the same orders.
 *
 * <p>{@link io.forefetch.engine.LearningEngine} takes the events of {@code api} and records them in
 * {@code stats}. The {@code predictor}s that {@code Predictors} lists, from {@code refresh}, {@code
 * links}, {@code embedded} and {@code packages}, propose prefetches, and {@code budget} decides
 * which become orders and accounts for them.
 */
@NullMarked
package io.forefetch.engine;

import org.jspecify.annotations.NullMarked;
