package io.forefetch.proxy.control;

import io.forefetch.proxy.http.Url;
import io.forefetch.proxy.scan.FoundUrl;

/**
 * Something that a browser may load in order to show a page.
 *
 * @param cors whether the browser may name the page's origin in its request
 */
public record PagePart(Url url, FoundUrl.Kind kind, boolean cors) {}
