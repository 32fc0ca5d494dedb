"""An extension as the first release's manual had it. It must keep working unchanged."""

from macro_assets.inference.equations import Model, Noise, equation, term
from macro_assets.inference.linear import state
from macro_assets.inference.priors import Parameter, half_normal
from macro_assets.orchestration.step import Context, Step
from macro_assets.orchestration.steps.fitting import GATE, fit_result
from macro_assets.transforms.basics import annualised
from macro_assets.warehouse.records import Result


def _fit(context: Context) -> Result:
    data = annualised(context.series("trimmed_mean_qq")).to_frame("inflation")
    inflation, trend = data["inflation"].to_numpy(), state("trend", len(data))
    steps = Noise(Parameter("step", half_normal(1), "Sd of the trend's steps"))
    noise = Noise(Parameter("noise", half_normal(1), "Sd of inflation around it"))
    equations = (
        equation("steps", trend.change(), noise=steps, moves_state=True),
        equation("inflation", inflation, term(None, trend), noise=noise),
    )
    model = Model("trend_inflation", data.index, {"trend": inflation}, equations, {"trend": trend})
    return fit_result(context, model, data)


STEPS = (
    Step(
        "trend_inflation",
        "A random-walk trend in inflation.",
        _fit,
        group="trends",
        part="trends",
        inputs=("trimmed_mean_qq",),
        settings=("sampling",),
        checks=GATE,
        slow=True,
    ),
)
