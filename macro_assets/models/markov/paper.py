"""What Simon (1996) reports: used as starting points and for comparison, never as results."""

from macro_assets.models.markov.hamilton import Parameters

LAST_QUARTER = "1995Q3"
ROBUSTNESS_LAST_QUARTER = "1989Q4"
"""The paper stops its robustness sample "in 1989", without naming the quarter."""

ESTIMATES = {
    "markov_1": Parameters(0.0, 1.0, 0.0, 0.52, 0.25, 0.0, 1.15, 0.13, 0.38, 0.989, 0.983),
    "markov_2": Parameters(0.32, 0.83, 0.0, 0.51, 0.26, 0.0, 1.16, 0.12, 0.38, 0.987, 0.978),
    "markov_3": Parameters(0.40, 0.81, 0.09, 0.54, 0.34, 0.11, 1.04, 0.10, 0.56, 0.989, 0.980),
}
