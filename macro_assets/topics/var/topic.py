"""What this topic adds to the platform."""

from macro_assets.engine.fitting import GATE
from macro_assets.models.var.evidence import evidence
from macro_assets.models.var.forecasting import MODEL
from macro_assets.topics.forecast_steps import forecasting_topic

TOPIC = forecasting_topic(
    MODEL,
    "Posterior of a five-variable VAR with a prior on its steady state.",
    # A Gibbs sampler follows no trajectories, so none can diverge.
    checks=tuple(check for check in GATE if check.name in ("r_hat", "ess")),
    evidence=evidence,
)
