package io.forefetch.app.warm;

import io.forefetch.app.locks.LockKind;
import io.forefetch.app.locks.PomPackages;
import io.forefetch.config.FileOrUrl;
import io.forefetch.proxy.http.Url;
import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads plain lists and sitemaps, and tells them apart by their content. An exception's message
 * names the list, and is fit to show.
 */
public record ListReader(Remote remote) {
  static final int MAX_SITEMAPS = 500;

  /** Reads a list that is on the web. */
  @FunctionalInterface
  public interface Remote {
    UrlList read(Url url) throws IOException;
  }

  /** Fetches a body of at most so many bytes. */
  @FunctionalInterface
  public interface Download {
    byte[] bytes(Url url, int maxBytes) throws IOException;
  }

  /** The sitemaps that a fetched index names may not be indexes, which rules out loops. */
  public static ListReader downloadingWith(Download download) {
    Remote indexed = url -> fetch(download, url, true, null);
    return new ListReader(url -> fetch(download, url, false, indexed));
  }

  public UrlList read(FileOrUrl list) throws IOException {
    if (list.isUrl()) {
      try {
        return remote.read(TypedUrls.parse(list.text()));
      } catch (IllegalArgumentException e) {
        throw new IOException(list + ": " + e.getMessage(), e);
      }
    }
    try (InputStream in = open(list)) {
      return read(in, list.toString());
    }
  }

  static InputStream open(FileOrUrl list) throws IOException {
    try {
      return Files.newInputStream(Path.of(list.text()));
    } catch (NoSuchFileException e) {
      throw new IOException(list + ": There is no such file.", e);
    } catch (AccessDeniedException e) {
      throw new IOException(list + ": Permission is denied.", e);
    }
  }

  public UrlList read(InputStream in, String name) throws IOException {
    try {
      return read(ListText.open(in), name);
    } catch (IOException e) {
      throw named(name, e);
    }
  }

  /** Its exceptions do not name the list. */
  UrlList read(BufferedReader text, String name) throws IOException {
    return parse(text, name, null, remote);
  }

  private static UrlList fetch(
      Download download, Url url, boolean inIndex, @Nullable Remote indexed) throws IOException {
    String name = new FileOrUrl(url.toString()).toString();
    String host = url.origin().host();
    try {
      InputStream body = new ByteArrayInputStream(download.bytes(url, ListText.MAX_BYTES));
      BufferedReader text = ListText.open(body);
      String start = ListText.peek(text);
      if (LockKind.of(start) != null || PomPackages.isPom(start)) {
        throw new IOException("A lock file or a pom.xml must be a local file. Download it first.");
      }
      UrlList list = parse(text, name, host, indexed);
      return inIndex ? onlyOn(host, list, name) : list;
    } catch (IOException e) {
      throw named(name, e);
    }
  }

  /** A sitemap may be plain text, and must not reach other hosts by that. */
  private static UrlList onlyOn(String host, UrlList list, String name) {
    Entries entries = new Entries();
    list.problems().forEach(entries::problem);
    for (String url : list.urls()) {
      String named = TypedUrls.parse(url).origin().host();
      if (named.equals(host)) {
        entries.add(url);
      } else {
        entries.problem(name + ": " + named + " is not the sitemap's host.");
      }
    }
    return entries.toList();
  }

  private static UrlList parse(
      BufferedReader text, String name, @Nullable String host, @Nullable Remote indexed)
      throws IOException {
    int firstLine = skipBlankStart(text);
    Entries entries = new Entries();
    if (peek(text) != '<') {
      PlainList.read(text, firstLine, name, entries);
      return entries.toList();
    }
    Sitemap sitemap = Sitemap.read(text, firstLine, name, host);
    if (!sitemap.index()) {
      return sitemap.locations();
    }
    if (indexed == null) {
      throw new IOException("A sitemap index cannot name another index.");
    }
    sitemap.locations().problems().forEach(entries::problem);
    List<String> children = sitemap.locations().urls();
    if (children.size() > MAX_SITEMAPS) {
      entries.problem(name + ": Only the first " + MAX_SITEMAPS + " sitemaps are read.");
    }
    for (int i = 0; i < Math.min(children.size(), MAX_SITEMAPS) && !entries.isFull(); i++) {
      try {
        entries.addAll(indexed.read(TypedUrls.parse(children.get(i))));
      } catch (IOException e) {
        entries.problem(String.valueOf(e.getMessage()));
      }
      if (Thread.currentThread().isInterrupted()) {
        throw new InterruptedIOException("The reading was stopped.");
      }
    }
    return entries.toList();
  }

  /** Returns the number of the line that it stops in. */
  private static int skipBlankStart(BufferedReader text) throws IOException {
    int line = 1;
    for (int c = peek(text); c == '\uFEFF' || Character.isWhitespace(c); c = peek(text)) {
      line += text.read() == '\n' ? 1 : 0;
    }
    return line;
  }

  private static int peek(BufferedReader text) throws IOException {
    text.mark(1);
    int next = text.read();
    text.reset();
    return next;
  }

  static IOException named(String name, IOException failure) {
    String why = failure instanceof EOFException ? "It is cut short." : failure.getMessage();
    return new IOException(name + ": " + why, failure);
  }
}
