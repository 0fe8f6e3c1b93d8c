package io.forefetch.engine.budget;

import io.forefetch.engine.api.Order;

/** An order in flight. Once a client has joined it, it holds no allowance and no budget. */
final class OrderInFlight {
  final Order order;
  final WaitingLine line;
  final String origin;
  final double chanceOfUse;
  final long startedMillis;
  final Reservation reservation;
  boolean joined;
  long headStartMicros;

  OrderInFlight(
      Order order,
      WaitingLine line,
      WaitingLine.Waiting waiting,
      long startedMillis,
      Reservation reservation) {
    this.order = order;
    this.line = line;
    this.origin = waiting.origin();
    this.chanceOfUse = order.trigger() == null ? 0 : waiting.proposal().priority();
    this.startedMillis = startedMillis;
    this.reservation = reservation;
  }
}
