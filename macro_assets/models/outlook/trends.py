"""Where the unobserved paths start, and how the three slow ones move."""

from macro_assets.inference.equations import Equation, Noise, equation, term
from macro_assets.inference.linear import Linear
from macro_assets.inference.priors import Parameter
from macro_assets.models.outlook.economy import Economy


def starts(economy: Economy) -> list[Equation]:
    def start(name: str, path: Linear, mean: float, sd: float, quarters: int = 1) -> Equation:
        return equation(
            f"{name}_start",
            path.where(economy.first(quarters)),
            term(Parameter(f"{name}_start", mean, f"Prior mean of the first {name}"), economy.ones),
            noise=Noise(Parameter(f"{name}_start_sd", sd, f"Prior sd of the first {name}")),
            moves_state=True,
        )

    return [
        start("nairu", economy["nairu"], 7.0, 1.5),
        start("trend_growth", economy["trend_growth"], 0.8, 0.3),
        start("neutral_rate", economy["neutral_rate"], 3.5, 1.5),
        start("output_gap", economy["output_gap"], 0.0, 3.0, quarters=2),
        start("unemployment_gap", economy.unemployment_gap, 0.0, 3.0),
    ]


def nairu(economy: Economy) -> Equation:
    """NAIRU = NAIRU(t−1) + step"""
    return equation(
        "nairu_steps",
        economy["nairu"].change(),
        noise=Noise(Parameter("nairu_step", 0.12, "Sd of the NAIRU's steps")),
        moves_state=True,
        determines="nairu",
    )


def trend_growth(economy: Economy) -> Equation:
    """trend growth = trend growth(t−1) + step"""
    return equation(
        "trend_growth_steps",
        economy["trend_growth"].change(),
        noise=Noise(Parameter("trend_growth_step", 0.025, "Sd of quarterly trend growth's steps")),
        moves_state=True,
        determines="trend_growth",
    )


def neutral_rate(economy: Economy) -> Equation:
    """Δ neutral rate = Δ annual trend growth + step"""
    return equation(
        "neutral_rate_steps",
        economy["neutral_rate"].change(),
        term(None, 4 * economy["trend_growth"].change()),
        noise=Noise(Parameter("neutral_rate_step", 0.2, "Sd of the neutral rate's own steps")),
        moves_state=True,
        determines="neutral_rate",
    )
