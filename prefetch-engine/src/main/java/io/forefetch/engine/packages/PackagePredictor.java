package io.forefetch.engine.packages;

import io.forefetch.engine.api.NamedPackage;
import io.forefetch.engine.api.Source;
import io.forefetch.engine.budget.Proposal;
import io.forefetch.engine.predictor.Predictor;
import io.forefetch.engine.predictor.PredictorContext;
import io.forefetch.engine.stats.Urls;

/** Puts what builds are expected to want through the budget. */
public final class PackagePredictor implements Predictor {
  private final PredictorContext context;

  public PackagePredictor(PredictorContext context) {
    this.context = context;
  }

  @Override
  public Source source() {
    return Source.PACKAGES;
  }

  @Override
  public void packageNamed(NamedPackage named) {
    if (context.settings().get().packages().enabled() && Urls.tracked(named.url())) {
      context.dispatcher().offer(named.timeMillis(), Proposal.forBuild(named));
    }
  }
}
