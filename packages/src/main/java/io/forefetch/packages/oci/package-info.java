/** Container images. */
@NullMarked
package io.forefetch.packages.oci;

import org.jspecify.annotations.NullMarked;
