package io.forefetch.engine.links;

/**
 * The links that could be prefetched, as parallel arrays in any order. Fresh ones are left out.
 *
 * @param originLoad the utilisation of each link's path to its origin, from 0 to 1
 */
@SuppressWarnings("ArrayRecordComponent") // Inputs to arithmetic, never compared.
public record LinkCandidates(double[] probability, double[] retrievalSeconds, double[] originLoad) {
  public LinkCandidates {
    if (probability.length != retrievalSeconds.length || probability.length != originLoad.length) {
      throw new IllegalArgumentException("the arrays differ in length");
    }
  }

  /** Links whose origins are idle. */
  public LinkCandidates(double[] probability, double[] retrievalSeconds) {
    this(probability, retrievalSeconds, new double[probability.length]);
  }

  public int size() {
    return probability.length;
  }

  /** The indexes by falling probability, and among equals by rising retrieval time. */
  int[] likeliestFirst() {
    // Insertion, because the links are few and mostly come in this order.
    int[] order = new int[size()];
    for (int i = 0; i < order.length; i++) {
      int rank = i;
      for (; rank > 0 && isBefore(i, order[rank - 1]); rank--) {
        order[rank] = order[rank - 1];
      }
      order[rank] = i;
    }
    return order;
  }

  private boolean isBefore(int link, int other) {
    return probability[link] == probability[other]
        ? retrievalSeconds[link] < retrievalSeconds[other]
        : probability[link] > probability[other];
  }
}
