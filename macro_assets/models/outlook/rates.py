"""The RBA's usual behaviour, and the bond yield."""

from macro_assets.inference.equations import Equation, Noise, equation, term
from macro_assets.inference.priors import Parameter, Prior, half_normal, normal, positive_normal
from macro_assets.models.outlook.economy import Economy


def policy_rule(economy: Economy) -> Equation:
    """Δi = speed × (neutral − i(t−1)) + inflation × (year-ended π − anchor) − slack × (U − NAIRU)
    − rise × ΔU + momentum × Δi(t−1)"""
    rate = economy["cash_rate"]
    speed = Parameter("rule_speed", Prior(0.15, 0.07, 0, 1), "Pull of the neutral rate")
    inflation = Parameter(
        "rule_inflation", positive_normal(0.2, 0.1), "Response to inflation", "positive"
    )
    slack = Parameter("rule_slack", positive_normal(0.15, 0.1), "Response to slack", "positive")
    rise = Parameter(
        "rule_rise", positive_normal(0.5, 0.4), "Response to rising unemployment", "positive"
    )
    momentum = Parameter("rule_momentum", normal(0.3, 0.2), "Momentum of the cash rate")
    return equation(
        "policy_rule",
        rate.change(),
        term(speed, economy.neutral_cash_rate - rate.lag()),
        term(inflation, economy.year_ended_inflation - economy.anchor),
        term(slack, -economy.unemployment_gap),
        term(rise, -economy["unemployment"].change()),
        term(momentum, rate.change().lag()),
        noise=Noise(Parameter("rule_noise", half_normal(0.5), "Policy shocks"), "student_t", 4),
        determines="cash_rate",
        widening=economy.wider(before_targeting=4, lockdowns=10),
        unit="points a quarter",
    )


def bond_yield(economy: Economy) -> Equation:
    """spread = constant + persistence × spread(t−1) + stance × stance + move × Δi, where the
    spread is the 10-year yield less the neutral cash rate"""
    spread = economy["bond_yield"] - economy.neutral_cash_rate
    persistence = Parameter(
        "yield_persistence", Prior(0.6, 0.15, 0, 0.9), "Persistence of the spread", "persistence"
    )
    stance = Parameter("yield_stance", normal(0.15, 0.15), "Yield from the stance of policy")
    move = Parameter("yield_move", normal(0.3, 0.3), "Yield from a move in the cash rate")
    return equation(
        "bond_yield",
        spread,
        term(Parameter("yield_constant", normal(0.3, 0.2), "Sets the term premium"), economy.ones),
        term(persistence, spread.lag()),
        term(stance, economy.stance),
        term(move, economy["cash_rate"].change()),
        noise=Noise(Parameter("yield_noise", half_normal(0.6), "Yield shocks"), "student_t", 5),
        determines="bond_yield",
        widening=economy.wider(before_targeting=2),
        unit="points",
    )
