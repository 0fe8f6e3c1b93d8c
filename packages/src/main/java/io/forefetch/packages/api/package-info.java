/**
 * What an ecosystem and its host know of each other. A {@link io.forefetch.packages.api.Walk} hears
 * what a client asks for, and follows what those documents name through a {@link
 * io.forefetch.packages.api.Fetcher}.
 */
@NullMarked
package io.forefetch.packages.api;

import org.jspecify.annotations.NullMarked;
