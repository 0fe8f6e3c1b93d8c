package io.forefetch.proxy.scan;

import io.forefetch.proxy.http.BufferStream;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.compression.DecompressionException;
import io.netty.handler.codec.compression.Decompressor;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** A body without its content coding, inflated only as it is read and no further than a limit. */
final class DecodedStream extends BufferStream {
  private static final int MAX_BYTES = 128 << 20;
  private static final int PIECE_BYTES = 16 * 1024;

  private final InputStream encoded;
  private final @Nullable Decompressor decompressor;

  private long decodedBytes;

  /** Without a decompressor, only the limit applies. */
  DecodedStream(InputStream encoded, @Nullable Decompressor decompressor) {
    this.encoded = encoded;
    this.decompressor = decompressor;
  }

  @Override
  public void close() throws IOException {
    super.close();
    if (decompressor != null) {
      decompressor.close();
    }
    encoded.close();
  }

  @Override
  protected @Nullable ByteBuf next() throws IOException {
    if (decodedBytes > MAX_BYTES) {
      throw new IOException("The document is larger than " + (MAX_BYTES >> 20) + " MiB.");
    }
    ByteBuf next = decompressor == null ? nextEncoded() : nextDecoded(decompressor);
    decodedBytes += next == null ? 0 : next.readableBytes();
    return next;
  }

  private @Nullable ByteBuf nextDecoded(Decompressor from) throws IOException {
    try {
      while (from.status() == Decompressor.Status.NEED_INPUT) {
        ByteBuf input = nextEncoded();
        if (input == null) {
          return null;
        }
        from.addInput(input);
      }
      return from.status() == Decompressor.Status.NEED_OUTPUT ? from.takeOutput() : null;
    } catch (DecompressionException corrupt) {
      throw new IOException("The document cannot be decompressed.", corrupt);
    }
  }

  private @Nullable ByteBuf nextEncoded() throws IOException {
    byte[] bytes = encoded.readNBytes(PIECE_BYTES);
    return bytes.length == 0 ? null : Unpooled.wrappedBuffer(bytes);
  }
}
