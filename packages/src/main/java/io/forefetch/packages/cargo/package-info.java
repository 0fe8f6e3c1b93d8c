/** Rust's crates. */
@NullMarked
package io.forefetch.packages.cargo;

import org.jspecify.annotations.NullMarked;
