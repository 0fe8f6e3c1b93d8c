/** Small parts of JSON documents, read without the time that a mapper takes to start. */
@NullMarked
package io.forefetch.packages.json;

import org.jspecify.annotations.NullMarked;
