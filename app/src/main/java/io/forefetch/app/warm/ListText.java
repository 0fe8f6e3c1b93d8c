package io.forefetch.app.warm;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.forefetch.config.FileEncoding;
import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;

/** Turns a list's bytes into text, whether they are compressed and however they were saved. */
final class ListText {
  /** The sitemap protocol's own limit. It holds before and after decompression. */
  static final int MAX_BYTES = 50 << 20;

  /** A .gz file may be compressed once more for the transfer. */
  private static final int MAX_GZIP_LAYERS = 2;

  private static final int PEEK_CHARS = 16 << 10;
  private static final int START_BYTES = 128;
  private static final Pattern DECLARED =
      Pattern.compile("<\\?xml[^>]*encoding=[\"']([A-Za-z][\\w.-]*)");

  private ListText() {}

  static BufferedReader open(InputStream raw) throws IOException {
    InputStream in = new BufferedInputStream(new Bounded(raw));
    for (int layer = 0; layer < MAX_GZIP_LAYERS && start(in).startsWith("\u001f\u008b"); layer++) {
      in = new BufferedInputStream(new Bounded(new GZIPInputStream(in)));
    }
    return new BufferedReader(new InputStreamReader(in, charsetOf(start(in))));
  }

  /** Enough of the text to tell its kind by, without consuming it. */
  static String peek(BufferedReader text) throws IOException {
    text.mark(PEEK_CHARS + 1);
    String start = take(text, PEEK_CHARS);
    text.reset();
    return start;
  }

  /** At most so many chars, less a byte order mark. */
  static String take(BufferedReader text, int maxChars) throws IOException {
    StringBuilder taken = new StringBuilder();
    char[] block = new char[PEEK_CHARS];
    int count = 0;
    while (count >= 0 && taken.length() < maxChars) {
      count = text.read(block, 0, Math.min(block.length, maxChars - taken.length()));
      taken.append(block, 0, Math.max(0, count));
    }
    return taken.toString().replaceFirst("^\uFEFF", "");
  }

  /** The first bytes, one to a char, without consuming them. */
  private static String start(InputStream in) throws IOException {
    in.mark(START_BYTES);
    String start = new String(in.readNBytes(START_BYTES), ISO_8859_1);
    in.reset();
    return start;
  }

  private static Charset charsetOf(String start) {
    // A declaration that can be read as ASCII is not in UTF-16, whatever it says.
    Matcher declared = DECLARED.matcher(start);
    boolean legacy = declared.lookingAt() && !declared.group(1).matches("(?i)utf.*");
    return legacy && Charset.isSupported(declared.group(1))
        ? Charset.forName(declared.group(1))
        : FileEncoding.detect(start);
  }

  /** Only ever read in blocks, by a BufferedInputStream. */
  private static final class Bounded extends FilterInputStream {
    private long total;

    Bounded(InputStream in) {
      super(in);
    }

    @Override
    public int read(byte[] buffer, int offset, int length) throws IOException {
      int count = in.read(buffer, offset, length);
      total += Math.max(0, count);
      if (total > MAX_BYTES) {
        throw new IOException("It is larger than 50 MiB, the limit for a list.");
      }
      return count;
    }
  }
}
