package io.forefetch.proxy.scan;

import com.aayushatharva.brotli4j.Brotli4jLoader;
import io.forefetch.proxy.http.Fields;
import io.forefetch.proxy.http.Names;
import io.forefetch.proxy.store.NativeLibrary;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.Unpooled;
import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.handler.codec.compression.BrotliDecompressor;
import io.netty.handler.codec.compression.DecompressionException;
import io.netty.handler.codec.compression.Decompressor;
import io.netty.handler.codec.compression.JdkZlibDecompressor;
import io.netty.handler.codec.compression.ZlibWrapper;
import io.netty.handler.codec.compression.ZstdDecompressor;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Undoes Content-Encoding. Output is pulled in small pieces, so a compression bomb is inflated only
 * as far as the limit. A native library is loaded when the first body that needs it is read.
 */
public final class BodyDecoder {
  private static final ByteBufAllocator HEAP = new UnpooledByteBufAllocator(false);
  private static final Set<Coding> UNAVAILABLE = ConcurrentHashMap.newKeySet();
  private static final int BROTLI_OUTPUT_BYTES = 32 * 1024;

  enum Coding {
    IDENTITY,
    GZIP,
    DEFLATE,
    BROTLI,
    ZSTD;

    /** Null for an unknown coding, several at once, or one whose library has failed to load. */
    static @Nullable Coding of(Fields fields) {
      Coding coding =
          switch (Keywords.normalized(fields.joined(Names.CONTENT_ENCODING))) {
            case "", "identity" -> IDENTITY;
            case "gzip", "x-gzip" -> GZIP;
            case "deflate" -> DEFLATE;
            case "br" -> BROTLI;
            case "zstd" -> ZSTD;
            default -> null;
          };
      return coding == null || UNAVAILABLE.contains(coding) ? null : coding;
    }
  }

  private final Coding coding;
  private @Nullable Decompressor decompressor;
  private int bytesInflated;

  BodyDecoder(Coding coding) {
    this.coding = coding;
  }

  /** For a response with these fields. The result takes over {@code encoded}, even on failure. */
  public static InputStream decoded(InputStream encoded, Fields response) throws IOException {
    Coding coding = Coding.of(response);
    Decompressor decompressor = coding == null || coding == Coding.IDENTITY ? null : open(coding);
    if (decompressor == null && coding != Coding.IDENTITY) {
      encoded.close();
      throw new IOException("The content coding cannot be undone.");
    }
    return new DecodedStream(encoded, decompressor);
  }

  /**
   * Passes on all that can be decoded so far, and takes over the array.
   *
   * @return false if the consumer declined more, the limit is reached or the body is unreadable
   */
  boolean decode(byte[] input, Predicate<ByteBuffer> consumer) {
    if (coding == Coding.IDENTITY) {
      return consumer.test(ByteBuffer.wrap(input));
    }
    if (decompressor == null) {
      decompressor = open(coding);
    }
    try {
      return decompressor != null && inflate(decompressor, input, consumer);
    } catch (DecompressionException corrupt) {
      return false;
    }
  }

  void close() {
    if (decompressor != null) {
      decompressor.close();
      decompressor = null;
    }
  }

  private boolean inflate(Decompressor from, byte[] input, Predicate<ByteBuffer> consumer) {
    if (from.status() == Decompressor.Status.NEED_INPUT) {
      from.addInput(Unpooled.wrappedBuffer(input));
    }
    while (from.status() == Decompressor.Status.NEED_OUTPUT) {
      ByteBuf output = from.takeOutput();
      try {
        int length = Math.min(output.readableBytes(), ScanLimits.BODY_BYTES - bytesInflated);
        bytesInflated += length;
        if (!consumer.test(output.nioBuffer(output.readerIndex(), length))
            || bytesInflated == ScanLimits.BODY_BYTES) {
          return false;
        }
      } finally {
        output.release();
      }
    }
    return true;
  }

  private static @Nullable Decompressor open(Coding coding) {
    try {
      return switch (coding) {
        case GZIP -> JdkZlibDecompressor.builder().wrapper(ZlibWrapper.GZIP).build(HEAP);
        // Some servers leave out the zlib wrapper, and browsers forgive them.
        case DEFLATE -> JdkZlibDecompressor.builder().wrapper(ZlibWrapper.ZLIB_OR_NONE).build(HEAP);
        case BROTLI -> Brotli.open();
        case ZSTD ->
            ZstdDecompressor.builder().maxWindowLog(ScanLimits.ZSTD_WINDOW_LOG).build(HEAP);
        case IDENTITY -> throw new IllegalArgumentException("Nothing to decompress");
      };
    } catch (LinkageError missing) {
      if (UNAVAILABLE.add(coding)) {
        LoggerFactory.getLogger(BodyDecoder.class)
            .warn(
                "Pages compressed with {} are served but not scanned: its library did not load ({})",
                Keywords.normalized(coding.name()),
                String.valueOf(missing.getCause() == null ? missing : missing.getCause()));
      }
      return null;
    } catch (DecompressionException noNativeMemory) {
      return null;
    }
  }

  /** A class of its own, so that the library is loaded when it is first needed. */
  private static final class Brotli {
    static {
      NativeLibrary.load("com.aayushatharva.brotli4j.native.workdir", Brotli4jLoader::isAvailable);
    }

    static Decompressor open() {
      return BrotliDecompressor.builder().maxOutputChunkSize(BROTLI_OUTPUT_BYTES).build(HEAP);
    }
  }
}
