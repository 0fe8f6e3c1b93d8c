/** pip. */
@NullMarked
package io.forefetch.packages.pypi;

import org.jspecify.annotations.NullMarked;
