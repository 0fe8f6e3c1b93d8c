/** Maven and Gradle. */
@NullMarked
package io.forefetch.packages.maven;

import org.jspecify.annotations.NullMarked;
