package io.forefetch.proxy.server;

import static java.util.Objects.requireNonNull;

import io.forefetch.proxy.access.Reach;
import io.forefetch.proxy.caching.Freshness;
import io.forefetch.proxy.caching.StoredHead;
import io.forefetch.proxy.http.Failure;
import io.forefetch.proxy.http.Fields;
import io.forefetch.proxy.http.HttpDates;
import io.forefetch.proxy.http.Loops;
import io.forefetch.proxy.http.Names;
import io.forefetch.proxy.http.Protocol;
import io.forefetch.proxy.http.Request;
import io.forefetch.proxy.http.Response;
import io.forefetch.proxy.stream.ClientListener;
import io.forefetch.proxy.stream.ClientStream;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.util.concurrent.Future;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One request's response: adds the proxy's fields to its head, and reports it at the end. */
final class Reply implements ClientListener {
  private static final Logger LOG = LoggerFactory.getLogger(Reply.class);

  final Disposition disposition = new Disposition();
  final ClientConnection connection;

  /** For all but the final head, which is sent from here. */
  final ClientStream stream;

  final long startMillis;
  private final long startNanos = System.nanoTime();
  private final Port port;
  private final Request request;

  private Exchange exchange = Exchange.PASSIVE;
  private @Nullable AdmittedRequest admitted;
  private int status;
  private boolean closed;

  private Reply(ClientConnection connection, ClientStream stream, Request request) {
    this.connection = connection;
    this.stream = stream;
    this.request = request;
    port = connection.port;
    startMillis = port.cache.clock().millis();
  }

  static Reply on(ClientConnection connection, ClientStream stream, Request request) {
    Reply reply = new Reply(connection, stream, request);
    stream.listen(reply);
    return reply;
  }

  AdmittedRequest admit(Request forwarded, @Nullable String user, Reach reach) {
    admitted =
        new AdmittedRequest(
            forwarded,
            connection.client,
            user,
            reach,
            connection.channel.eventLoop(),
            connection.channel.hashCode());
    return admitted;
  }

  AdmittedRequest admitted() {
    return requireNonNull(admitted);
  }

  TrafficObserver observer() {
    return port.observer;
  }

  void continueWith(Exchange next) {
    exchange = next;
  }

  boolean hasStarted() {
    return status != 0;
  }

  boolean isClosed() {
    return closed;
  }

  /** From any thread: goes on with it on its event loop, unless it is closed by then. */
  void resume(Runnable work) {
    resume(work, () -> {});
  }

  void resume(Runnable work, Runnable otherwise) {
    if (!Loops.run(connection.channel.eventLoop(), () -> guarded(closed ? otherwise : work))) {
      otherwise.run();
    }
  }

  Future<?> resumeAfter(Duration delay, Runnable work) {
    Runnable due = () -> guarded(closed ? () -> {} : work);
    return connection.channel.eventLoop().schedule(due, delay.toNanos(), TimeUnit.NANOSECONDS);
  }

  void head(Response head, long nowMillis) {
    disposition.contentType = head.fields().first(Names.CONTENT_TYPE);
    stream.head(head, start(head.status(), Fields.builder(), nowMillis));
  }

  /** Sends a stored head as it is, and with it {@code body} if there is one, which is only lent. */
  void stored(StoredHead head, long length, @Nullable ByteBuf body, long nowMillis) {
    Fields.Builder age =
        Fields.builder().add(Names.AGE, Long.toString(head.freshness().ageSeconds(nowMillis)));
    stream.head(head, length, start(head.status(), age, nowMillis), body);
  }

  /** An error page or, once the head is out, a transfer that the client can tell is broken. */
  void fail(Failure failure) {
    if (hasStarted()) {
      stream.abort();
      return;
    }
    disposition.failed(failure.error());
    ErrorPage page = new ErrorPage(failure);
    own(page.head(), page.body());
  }

  /** A whole response of the proxy's own making. */
  void own(Response head, byte[] body) {
    long now = port.cache.clock().millis();
    head(head.withFields(head.fields().with(Names.DATE, HttpDates.format(now))), now);
    if (!request.isHead()) {
      stream.content(Unpooled.wrappedBuffer(body));
    }
    stream.end(Fields.EMPTY);
  }

  @Override
  public boolean acceptsContent() {
    return exchange.acceptsContent();
  }

  @Override
  public void onContent(ByteBuf content) {
    exchange.onContent(content);
  }

  @Override
  public void onEnd(Fields trailers) {
    exchange.onEnd(trailers);
  }

  @Override
  public void onHangUp() {
    exchange.onHangUp();
  }

  @Override
  public void onWritable() {
    exchange.onWritable();
  }

  @Override
  public void onShutdown() {
    exchange.onShutdown();
  }

  @Override
  public void onUnreadable(Failure failure) {
    releaseExchange();
    fail(failure);
  }

  @Override
  public void onClosed(boolean completed, long bodyBytes) {
    closed = true;
    releaseExchange();
    Freshness freshness = disposition.freshness;
    ExchangeRecord record =
        new ExchangeRecord(
            startMillis,
            System.nanoTime() - startNanos,
            connection.client,
            admitted == null ? null : admitted.user(),
            request.method(),
            target(),
            request.protocol().toString(),
            status,
            bodyBytes,
            disposition.result,
            disposition.reason,
            disposition.prefetched,
            completed,
            request.fields().first(Names.REFERER),
            request.fields().first(Names.USER_AGENT),
            disposition.contentType,
            freshness == null ? -1 : freshness.lifetimeSeconds());
    port.listener.onExchange(record);
    if (admitted != null && request.isGet()) {
      port.observer.finished(admitted, record);
    }
  }

  private Fields start(int headStatus, Fields.Builder added, long nowMillis) {
    status = headStatus;
    if (admitted != null && status == 200) {
      added.addIfPresent(Names.LINK, port.observer.hints(admitted, disposition.contentType));
    }
    added.add(Names.VIA, port.via.entry(Protocol.HTTP_1_1));
    port.describe(disposition, added, nowMillis);
    return added.build();
  }

  private void guarded(Runnable work) {
    try {
      work.run();
    } catch (RuntimeException bug) {
      LOG.error("Unexpected error on the connection of {}", connection, bug);
      stream.reset();
    }
  }

  private void releaseExchange() {
    Exchange over = exchange;
    exchange = Exchange.PASSIVE;
    over.release();
  }

  private String target() {
    if (request.isConnect()) {
      return request.url().origin().hostAndPort();
    }
    boolean unreadable = request.method().equals(Request.UNREADABLE.method());
    return unreadable ? request.method() : request.url().toString();
  }
}
