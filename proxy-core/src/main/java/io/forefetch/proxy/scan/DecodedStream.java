package io.forefetch.proxy.scan;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.compression.DecompressionException;
import io.netty.handler.codec.compression.Decompressor;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** A body without its content coding, inflated only as it is read and no further than a limit. */
final class DecodedStream extends InputStream {
  private static final int MAX_BYTES = 128 << 20;
  private static final int PIECE_BYTES = 16 * 1024;

  private final InputStream encoded;
  private final @Nullable Decompressor decompressor;
  private ByteBuf piece = Unpooled.EMPTY_BUFFER;
  private long decodedBytes;

  /** Without a decompressor, only the limit applies. */
  DecodedStream(InputStream encoded, @Nullable Decompressor decompressor) {
    this.encoded = encoded;
    this.decompressor = decompressor;
  }

  @Override
  public int read() throws IOException {
    return hasMore() ? piece.readUnsignedByte() : -1;
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    if (length > 0 && !hasMore()) {
      return -1;
    }
    int count = Math.min(length, piece.readableBytes());
    piece.readBytes(into, offset, count);
    return count;
  }

  @Override
  public void close() throws IOException {
    moveTo(Unpooled.EMPTY_BUFFER);
    if (decompressor != null) {
      decompressor.close();
    }
    encoded.close();
  }

  private boolean hasMore() throws IOException {
    while (!piece.isReadable()) {
      ByteBuf next = decompressor == null ? nextEncoded() : nextDecoded(decompressor);
      if (next == null) {
        return false;
      }
      moveTo(next);
      decodedBytes += next.readableBytes();
      if (decodedBytes > MAX_BYTES) {
        throw new IOException("The document is larger than " + (MAX_BYTES >> 20) + " MiB.");
      }
    }
    return true;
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

  private void moveTo(ByteBuf next) {
    piece.release();
    piece = next;
  }
}
