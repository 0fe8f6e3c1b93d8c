package io.forefetch.packages.maven;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;

/** Reads one file out of a jar. */
final class JarText {
  private static final int MAX_UNPACKED_BYTES = 32 << 20;

  private JarText() {}

  static String of(InputStream body, String name) throws IOException {
    try (ZipInputStream jar = new ZipInputStream(body, ISO_8859_1)) {
      long left = MAX_UNPACKED_BYTES;
      for (ZipEntry entry = jar.getNextEntry(); entry != null; entry = jar.getNextEntry()) {
        if (entry.getName().equals(name)) {
          return new String(Pom.readBounded(jar), ISO_8859_1);
        }
        left -= jar.skip(left);
        if (left == 0) {
          break;
        }
      }
    } catch (IllegalArgumentException malformed) {
      throw new IOException("not a jar", malformed);
    }
    throw new IOException("no " + name + " in the first " + (MAX_UNPACKED_BYTES >> 20) + " MiB");
  }
}
