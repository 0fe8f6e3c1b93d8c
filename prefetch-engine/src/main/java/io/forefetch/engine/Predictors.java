package io.forefetch.engine;

import io.forefetch.engine.embedded.PagePartPredictor;
import io.forefetch.engine.embedded.StreamPredictor;
import io.forefetch.engine.links.LinkPredictor;
import io.forefetch.engine.packages.PackagePredictor;
import io.forefetch.engine.predictor.Predictor;
import io.forefetch.engine.predictor.PredictorContext;
import io.forefetch.engine.refresh.RefreshPredictor;
import java.util.List;
import java.util.function.Function;

/**
 * The only list of predictors, and so of sources. They hear events, and are shown, in this order.
 */
final class Predictors {
  static final List<Function<PredictorContext, Predictor>> ALL =
      List.of(
          RefreshPredictor::new,
          LinkPredictor::new,
          PagePartPredictor::new,
          StreamPredictor::new,
          PackagePredictor::new);

  private Predictors() {}
}
