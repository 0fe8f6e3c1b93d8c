package io.forefetch.proxy.store;

import io.forefetch.proxy.http.BufferStream;
import io.forefetch.proxy.http.ByteRange;
import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Reads a stored body as a stream, which blocks and so is not for event loops. */
public final class StoredBodies extends BufferStream {
  private static final long PATIENCE_SECONDS = 10;

  private final Semaphore wakeUps = new Semaphore(0);
  private final BodyReader reader;

  private StoredBodies(Entry entry) {
    reader = entry.body().openReader(new ByteRange(0, Long.MAX_VALUE), false, wakeUps::release);
  }

  /** The entry must be retained during this call; the stream holds a reference of its own. */
  public static InputStream open(Entry entry) {
    return new StoredBodies(entry);
  }

  @Override
  public void close() throws IOException {
    super.close();
    reader.close();
  }

  @Override
  protected @Nullable ByteBuf next() throws IOException {
    while (true) {
      Piece next = reader.next();
      if (next instanceof Piece.Bytes bytes) {
        return bytes.buffer();
      } else if (next == Piece.None.END) {
        return null;
      } else if (next == Piece.None.BROKEN || next == Piece.None.MISSING || !awaitWakeUp()) {
        throw new IOException("The stored body is incomplete.");
      }
    }
  }

  private boolean awaitWakeUp() throws InterruptedIOException {
    try {
      return wakeUps.tryAcquire(PATIENCE_SECONDS, TimeUnit.SECONDS);
    } catch (InterruptedException stopping) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    }
  }
}
