"""Whether the fits may be published, and what a reader should be warned of."""

from collections.abc import Sequence

import numpy as np

from macro_assets.common.checks import Check
from macro_assets.models.markov.curvature import MIN_EIGENVALUE
from macro_assets.models.markov.estimation import SAMPLE_ENDS, MarkovFit, model_name
from macro_assets.models.markov.hamilton import CONDITIONED
from macro_assets.models.markov.search import SAME_PEAK
from macro_assets.models.markov.settings import CLOSE_RIVAL
from macro_assets.models.markov.specifications import (
    MODEL_1,
    MODEL_2,
    PAPER_MODELS,
    SPECIFICATIONS,
)

MAIN_SAMPLES = ("whole", "paper")
MAIN_MODELS = tuple(model_name(each, sample) for sample in MAIN_SAMPLES for each in PAPER_MODELS)
MIN_AGREEMENT = 0.9


def average_inflation(fit: MarkovFit, high: np.ndarray) -> tuple[float, float]:
    """Return quarterly inflation in the high and in the low regime, weighted by P(high)."""
    inflation = fit.inputs["inflation"].to_numpy()[CONDITIONED:]
    with np.errstate(invalid="ignore"):  # NaN for a regime that never occurs
        return inflation @ high / high.sum(), inflation @ (1 - high) / (1 - high).sum()


def _minimum_check(
    name: str, values: dict[str, float], threshold: float, problem: str, blocking: bool = True
) -> Check:
    """Check that every value reaches the threshold. With no values, or a NaN, it fails."""
    failed = [model for model, value in values.items() if not value >= threshold]
    least = float(np.min(list(values.values()))) if values else None
    detail = f"{problem} {', '.join(failed)}" if failed else ""
    return Check(name, bool(values) and not failed, least, threshold, detail, blocking)


def _agreement_with_rivals(fit: MarkovFit) -> float:
    peaks = fit.search.peaks if fit.search else ()
    dating = fit.regimes().smoothed > 0.5
    close = [p for p in peaks[1:] if fit.peak.log_likelihood - p.log_likelihood < CLOSE_RIVAL]
    return min((np.mean((fit.regimes(p).smoothed > 0.5) == dating) for p in close), default=1.0)


def check_fits(fits: Sequence[MarkovFit]) -> tuple[Check, ...]:
    """Check the fits. Only models 1 to 3 on the main samples block; any other is just withheld."""
    by_name = {fit.name: fit for fit in fits}
    main = {name: by_name[name] for name in MAIN_MODELS if name in by_name}
    gains = {}
    for sample in MAIN_SAMPLES:
        smaller, larger = model_name(MODEL_1, sample), model_name(MODEL_2, sample)
        if smaller in main and larger in main:
            gains[larger] = main[larger].peak.log_likelihood - main[smaller].peak.log_likelihood
    supporting = {model_name(each, sample) for each in SPECIFICATIONS for sample in SAMPLE_ENDS}
    supporting = (supporting | set(by_name)) - set(MAIN_MODELS)
    averages = {name: average_inflation(fit, fit.regimes().smoothed) for name, fit in main.items()}
    return (
        _minimum_check(
            "starts_at_best",
            {name: main[name].peak.starts if name in main else 0 for name in MAIN_MODELS},
            2,
            "no two starts agree on an admissible best peak, so try more markov.starts for",
        ),
        _minimum_check(
            "hessian_definite",
            {name: fit.curvature.smallest_eigenvalue for name, fit in main.items()},
            MIN_EIGENVALUE,
            "the likelihood is flat in some direction at the best peak of",
        ),
        _minimum_check("model_2_nests_1", gains, -SAME_PEAK, "model 1 fits better than"),
        _minimum_check(
            "supporting_fits",
            {name: float(name in by_name and by_name[name].sound) for name in sorted(supporting)},
            1,
            "with no confirmed and definite peak, nothing is published for",
            blocking=False,
        ),
        _minimum_check(
            "high_regime_is_higher",
            {name: high - low for name, (high, low) in averages.items()},
            0,
            "the regime called high has the lower average inflation for",
            blocking=False,
        ),
        _minimum_check(
            "close_peaks_agree",
            {name: _agreement_with_rivals(fit) for name, fit in main.items()},
            MIN_AGREEMENT,
            "a peak almost as high as the best dates the regimes differently for",
            blocking=False,
        ),
    )
