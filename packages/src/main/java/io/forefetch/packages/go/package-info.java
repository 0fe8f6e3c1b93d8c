/** Go's modules. */
@NullMarked
package io.forefetch.packages.go;

import org.jspecify.annotations.NullMarked;
