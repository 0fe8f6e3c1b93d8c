/**
 * What package managers will ask for next, judged from the documents that they have just asked for.
 * Each {@link io.forefetch.packages.api.Ecosystem} has a package of its own and a line in {@link
 * io.forefetch.packages.Ecosystems}. There are no sockets, threads or clocks here.
 */
@NullMarked
package io.forefetch.packages;

import org.jspecify.annotations.NullMarked;
