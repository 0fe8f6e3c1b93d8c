/**
 * npm, pnpm and Yarn. The project's own package.json never passes the proxy, so the versions at the
 * top of its tree have to be inferred. {@link io.forefetch.packages.npm.ListingForecast} keeps a
 * little ahead of the client and corrects itself by what the client asks for. {@link
 * io.forefetch.packages.npm.TarballForecast} begins with the client's first tarball, when most is
 * known.
 */
@NullMarked
package io.forefetch.packages.npm;

import org.jspecify.annotations.NullMarked;
