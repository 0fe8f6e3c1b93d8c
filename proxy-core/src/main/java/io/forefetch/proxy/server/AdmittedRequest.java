package io.forefetch.proxy.server;

import io.forefetch.proxy.access.Reach;
import io.forefetch.proxy.http.Request;
import io.netty.channel.EventLoop;
import java.net.InetAddress;
import org.jspecify.annotations.Nullable;

/**
 * A request that was let in, and who made it.
 *
 * @param connection the same for all that came over one, and most likely for no others
 */
public record AdmittedRequest(
    Request request,
    InetAddress client,
    @Nullable String user,
    Reach reach,
    EventLoop loop,
    int connection) {}
