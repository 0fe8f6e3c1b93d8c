/** npm, pnpm and Yarn. */
@NullMarked
package io.forefetch.packages.npm;

import org.jspecify.annotations.NullMarked;
