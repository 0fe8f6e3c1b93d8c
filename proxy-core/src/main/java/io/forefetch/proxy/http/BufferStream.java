package io.forefetch.proxy.http;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** A body that comes as one buffer after another, for code that reads streams. */
public abstract class BufferStream extends InputStream {
  private ByteBuf piece = Unpooled.EMPTY_BUFFER;

  /** Null at the end. This stream releases it. */
  protected abstract @Nullable ByteBuf next() throws IOException;

  @Override
  public final int read() throws IOException {
    return hasMore() ? piece.readUnsignedByte() : -1;
  }

  @Override
  public final int read(byte[] into, int offset, int length) throws IOException {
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
  }

  private boolean hasMore() throws IOException {
    while (!piece.isReadable()) {
      ByteBuf next = next();
      if (next == null) {
        return false;
      }
      moveTo(next);
    }
    return true;
  }

  private void moveTo(ByteBuf next) {
    piece.release();
    piece = next;
  }
}
