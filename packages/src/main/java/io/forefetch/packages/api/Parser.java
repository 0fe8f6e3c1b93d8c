package io.forefetch.packages.api;

import java.io.IOException;
import java.io.InputStream;

/**
 * Reads one kind of document, on any thread. Results are cached by parser, so keep each in a
 * constant.
 */
public interface Parser<T extends Parsed> {
  /**
   * Keeps what a walk needs of the document.
   *
   * @param contentType empty if the response has none
   * @param body without its content coding
   * @throws IOException if it is malformed or over a limit
   */
  T parse(String url, String contentType, InputStream body) throws IOException;
}
