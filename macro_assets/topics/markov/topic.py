"""What this topic adds to the platform."""

from macro_assets.engine.topic import Setting, Topic, Variable
from macro_assets.models.markov.settings import MarkovSettings
from macro_assets.topics.markov.section import SECTION
from macro_assets.topics.markov.steps import STEPS
from macro_assets.topics.markov.tables import TABLES

TOPIC = Topic(
    "markov",
    steps=STEPS,
    settings={"markov": Setting(MarkovSettings(), "The Markov-switching models.")},
    tables=TABLES,
    sections={500: SECTION},
    models={"markov": "Markov-switching"},
    reserved=("markov", "markov_.*"),
    variables={
        "p_high_filtered": Variable("High regime, filtered", "probability"),
        "p_high_smoothed": Variable("High regime, smoothed", "probability"),
        "p_high_out_of_sample": Variable("High regime, after the sample", "probability"),
    },
)
