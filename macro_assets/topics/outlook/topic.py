"""What this topic adds to the platform."""

from macro_assets.engine.topic import Setting, Topic, Variable, Variants
from macro_assets.models.outlook.settings import OutlookSettings
from macro_assets.topics import forecast_tables
from macro_assets.topics.outlook import drivers, sensitivity, steps, summary
from macro_assets.topics.outlook.checking import check_settings, parameters
from macro_assets.topics.outlook.tables import TABLES
from macro_assets.topics.outlook.view import OUTLOOK

TOPIC = Topic(
    "outlook",
    steps=(*steps.STEPS, sensitivity.STEP),
    variants=(
        Variants(
            "outlook_variants",
            "Each variant of the outlook in the settings, with its forecasts and analysis.",
            group="outlook",
            setting="outlook_variants",
            prefix=steps.VARIANT_PREFIX,
            steps=steps.variant_steps,
            label="Outlook variant {}",
        ),
    ),
    settings={
        "outlook": Setting(OutlookSettings(), "The outlook model.", parameters=parameters),
        "outlook_variants": Setting(
            {},
            "More outlook models, each under its own name.",
            dict[str, OutlookSettings],
            parameters,
        ),
    },
    check_settings=check_settings,
    tables=(*forecast_tables.TABLES, *TABLES),
    views=(OUTLOOK,),
    sections={150: drivers.SECTION},
    models={"outlook": "Outlook"},
    variables={
        **forecast_tables.VARIABLES,
        "trend_growth": Variable("Quarterly trend growth", "% a quarter"),
        "neutral_rate": Variable("Real neutral rate", "% a year"),
        "policy_stance": Variable("Cash rate less neutral", "points"),
    },
    summary=summary.summary,
    thumbnails=summary.thumbnails,
)
