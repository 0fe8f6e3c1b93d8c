package io.forefetch.app.report;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Consumer;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;

/**
 * Progress on standard error. A terminal gets a bar that is wiped at the end. A file or a pipe gets
 * a line every ten seconds, so a short run leaves nothing there. Any thread may advance it.
 */
public final class Progress implements AutoCloseable {
  private static final int WIDTH = 79;
  private static final long LINE_INTERVAL_NANOS = Duration.ofSeconds(10).toNanos();
  private static final int FILE_TYPE_MASK = 0xF000;
  private static final int CHARACTER_DEVICE = 0x2000;

  private final Display display;
  private final ProgressBar bar;

  private Progress(ProgressBarBuilder builder, String task, long total, PrintWriter err) {
    display = new Display(err, standardErrorIsTerminal());
    bar =
        builder
            .setTaskName(task)
            .setInitialMax(total)
            .setStyle(ProgressBarStyle.ASCII)
            .setUpdateIntervalMillis(200)
            .setConsumer(new DelegatingProgressBarConsumer(display, WIDTH))
            .build();
  }

  /** Counts steps. A total of -1 means that it is not known. */
  public static Progress ofSteps(String task, long total, PrintWriter err) {
    return new Progress(new ProgressBarBuilder(), task, total, err);
  }

  /** Counts bytes. A total of -1 means that it is not known. */
  public static Progress ofBytes(String task, long totalBytes, PrintWriter err) {
    return new Progress(new ProgressBarBuilder().setUnit(" MiB", 1 << 20), task, totalBytes, err);
  }

  public void advance(long amount) {
    bar.stepBy(amount);
  }

  /** For a total that grows as the work goes on. */
  public void expect(long total) {
    bar.maxHint(total);
  }

  @Override
  public void close() {
    display.close();
    bar.close();
  }

  /** {@code System.console()} speaks only for standard input and output. */
  private static boolean standardErrorIsTerminal() {
    try {
      int mode = (Integer) Files.getAttribute(Path.of("/dev/fd/2"), "unix:mode");
      return (mode & FILE_TYPE_MASK) == CHARACTER_DEVICE;
    } catch (IOException | UnsupportedOperationException e) {
      return false;
    }
  }

  private static final class Display implements Consumer<String> {
    private final PrintWriter err;
    private final boolean terminal;

    @GuardedBy("this")
    private long lastLineNanos = System.nanoTime();

    @GuardedBy("this")
    private boolean closed;

    Display(PrintWriter err, boolean terminal) {
      this.err = err;
      this.terminal = terminal;
    }

    @Override
    public synchronized void accept(String line) {
      if (closed) {
        return;
      }
      if (terminal) {
        err.print("\r" + line);
      } else if (System.nanoTime() - lastLineNanos >= LINE_INTERVAL_NANOS) {
        lastLineNanos = System.nanoTime();
        err.println(line.strip());
      }
      err.flush();
    }

    synchronized void close() {
      if (terminal) {
        accept(" ".repeat(WIDTH) + "\r");
      }
      closed = true;
    }
  }
}
