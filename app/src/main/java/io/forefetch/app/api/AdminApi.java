package io.forefetch.app.api;

import static io.netty.handler.codec.http.HttpResponseStatus.OK;
import static io.netty.handler.codec.http.HttpResponseStatus.SERVICE_UNAVAILABLE;

import io.forefetch.app.admin.AdminRequest;
import io.forefetch.app.admin.AdminResponse;
import io.forefetch.app.admin.Guard;
import io.forefetch.app.admin.RouteHandler;
import io.forefetch.app.admin.Router;
import io.forefetch.app.warm.WarmSchedule;
import io.forefetch.app.warm.Warmer;
import io.netty.handler.codec.http.HttpMethod;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Semaphore;

/** Puts the routes under {@code /api/v1} on a router, each behind the guard. */
public record AdminApi(Router router, Guard guard) {
  private static final String ROOT = "/api/v1";

  /** Half of the port's connections, so that health checks always get through. */
  private static final int MAX_FETCHING_CALLS = 64;

  /** Each may hold 50 MiB. */
  private static final int MAX_LIST_CALLS = 2;

  @FunctionalInterface
  interface Call {
    Record answer(AdminRequest request) throws IOException, InterruptedException;
  }

  record WarmLists(List<WarmSchedule.Status> lists) {}

  public void addRoutes(ProxyView view, Warmer warmer, WarmSchedule schedule) {
    Listings listings = new Listings(view);
    get("/overview", request -> Overview.of(view, request));
    get("/history", listings::history);
    get("/refresh-set", listings::refreshSet);
    get("/hosts", listings::hosts);
    get("/misses", request -> listings.misses());
    get("/advice", request -> view.advisor().onTraffic());
    get("/requests", listings::requests);
    get("/inspect", request -> Inspection.of(CallInputs.url(request.parameter("url")), view));
    get("/warm-lists", request -> new WarmLists(schedule.statuses()));

    Actions actions = new Actions(view, warmer);
    Semaphore fetching = new Semaphore(MAX_FETCHING_CALLS);
    post("/purge", actions::purge);
    post("/warm", limited(fetching, actions::warm));
    post("/warm-step", limited(fetching, actions::warmStep));
    post("/read-package", limited(fetching, actions::readPackage));
    post("/refresh", limited(fetching, actions::refresh));
    post("/read-list", limited(new Semaphore(MAX_LIST_CALLS), actions::readList));
  }

  private void get(String path, Call call) {
    router.get(ROOT + path, guard.around(asRoute(call)));
  }

  private void post(String path, Call call) {
    router.add(HttpMethod.POST, ROOT + path, guard.around(asRoute(call)));
  }

  private static RouteHandler asRoute(Call call) {
    return request -> {
      try {
        return AdminResponse.json(OK, call.answer(request));
      } catch (ApiException e) {
        return AdminResponse.error(e.status(), String.valueOf(e.getMessage()));
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        return AdminResponse.error(SERVICE_UNAVAILABLE, "The proxy is stopping.");
      }
    };
  }

  private static Call limited(Semaphore turns, Call call) {
    return request -> {
      if (!turns.tryAcquire()) {
        throw new ApiException(
            SERVICE_UNAVAILABLE, "Too many calls like this are under way. Try again later.");
      }
      try {
        return call.answer(request);
      } finally {
        turns.release();
      }
    };
  }
}
