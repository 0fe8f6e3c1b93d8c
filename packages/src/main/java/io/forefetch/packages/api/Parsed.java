package io.forefetch.packages.api;

/** What is kept of a document. Walks share it, so none may change it. */
public interface Parsed {
  /** Roughly the heap that it takes. */
  int weightBytes();
}
