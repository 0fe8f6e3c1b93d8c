package io.forefetch.proxy.store;

import io.forefetch.proxy.http.ByteRange;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/** Reads a stored body as a stream, which blocks and so is not for event loops. */
public final class StoredBodies extends InputStream {
  private static final long PATIENCE_SECONDS = 10;

  private final Semaphore wakeUps = new Semaphore(0);
  private final BodyReader reader;
  private ByteBuf piece = Unpooled.EMPTY_BUFFER;

  private StoredBodies(Entry entry) {
    reader = entry.body().openReader(new ByteRange(0, Long.MAX_VALUE), false, wakeUps::release);
  }

  /** The entry must be retained during this call; the stream holds a reference of its own. */
  public static InputStream open(Entry entry) {
    return new StoredBodies(entry);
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
  public void close() {
    moveTo(Unpooled.EMPTY_BUFFER);
    reader.close();
  }

  private boolean hasMore() throws IOException {
    while (!piece.isReadable()) {
      Piece next = reader.next();
      if (next instanceof Piece.Bytes bytes) {
        moveTo(bytes.buffer());
      } else if (next == Piece.None.END) {
        return false;
      } else if (next == Piece.None.BROKEN || next == Piece.None.MISSING || !awaitWakeUp()) {
        throw new IOException("The stored body is incomplete.");
      }
    }
    return true;
  }

  private boolean awaitWakeUp() throws InterruptedIOException {
    try {
      return wakeUps.tryAcquire(PATIENCE_SECONDS, TimeUnit.SECONDS);
    } catch (InterruptedException stopping) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    }
  }

  private void moveTo(ByteBuf next) {
    piece.release();
    piece = next;
  }
}
