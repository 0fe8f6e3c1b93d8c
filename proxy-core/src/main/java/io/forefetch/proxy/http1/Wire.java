package io.forefetch.proxy.http1;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.forefetch.proxy.http.Fields;
import io.forefetch.proxy.http.Names;
import io.forefetch.proxy.http.Syntax;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.socket.SocketChannel;
import io.netty.handler.codec.http.HttpHeaderValidationUtil;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.ssl.SslHandler;
import io.netty.util.AsciiString;
import java.util.Map;

/** Writes heads and chunks. */
final class Wire {
  static final AsciiString TRANSFER_ENCODING = AsciiString.cached("Transfer-Encoding");

  private static final int CRLF = ('\r' << 8) | '\n';
  private static final int COLON_SPACE = (':' << 8) | ' ';

  private Wire() {}

  static ByteBuf requestHead(
      ByteBufAllocator allocator, String method, String target, Fields fields) {
    ByteBuf out = text(allocator.ioBuffer(512), method + " " + target + " HTTP/1.1\r\n");
    return lastFields(out, fields);
  }

  static void field(ByteBuf out, AsciiString name, String value) {
    out.writeBytes(name.array(), name.arrayOffset(), name.length()).writeShort(COLON_SPACE);
    text(out, value).writeShort(CRLF);
  }

  /** Field lines, and the empty line that ends a head or a chunked body. */
  static ByteBuf lastFields(ByteBuf out, Fields fields) {
    for (int i = 0; i < fields.size(); i++) {
      field(out, fields.name(i), fields.value(i));
    }
    return out.writeShort(CRLF);
  }

  /** Tells the other side, once all that was written has left, that nothing more will come. */
  static void endOutput(SocketChannel channel) {
    ChannelFuture sent = channel.writeAndFlush(Unpooled.EMPTY_BUFFER);
    SslHandler tls = channel.pipeline().get(SslHandler.class);
    (tls != null ? tls.closeOutbound() : sent).addListener(done -> channel.shutdownOutput());
  }

  /** Writes {@code content}, which holds that many bytes, as one chunk. */
  static ChannelFuture chunk(Channel channel, Object content, long bytes) {
    ByteBuf size = text(channel.alloc().ioBuffer(18), Long.toHexString(bytes));
    channel.write(size.writeShort(CRLF));
    channel.write(content);
    return channel.write(channel.alloc().ioBuffer(2).writeShort(CRLF));
  }

  static ByteBuf lastChunk(ByteBufAllocator allocator, Fields trailers) {
    return lastFields(allocator.ioBuffer(16).writeByte('0').writeShort(CRLF), trailers);
  }

  /** The trailer fields that are fit to pass on. */
  static Fields trailers(LastHttpContent last) {
    if (last.trailingHeaders().isEmpty()) {
      return Fields.EMPTY;
    }
    Fields received =
        fieldsOf(last.trailingHeaders()).endToEnd().without(Names.CONTENT_LENGTH, Names.HOST);
    Fields.Builder fit = Fields.builder();
    for (int i = 0; i < received.size(); i++) {
      if (Syntax.isToken(received.name(i))
          && HttpHeaderValidationUtil.validateValidHeaderValue(received.value(i)) == -1) {
        fit.add(received.name(i), received.value(i));
      }
    }
    return fit.build();
  }

  static Fields fieldsOf(HttpHeaders headers) {
    Fields.Builder fields = Fields.builder();
    for (var each = headers.iteratorCharSequence(); each.hasNext(); ) {
      Map.Entry<CharSequence, CharSequence> field = each.next();
      fields.add(AsciiString.of(field.getKey()), field.getValue().toString());
    }
    return fields.build();
  }

  private static ByteBuf text(ByteBuf out, String text) {
    return out.writeBytes(text.getBytes(ISO_8859_1));
  }
}
