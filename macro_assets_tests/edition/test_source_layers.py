"""What an edition carries forward from the files of those before it."""

import pandas as pd
import pytest

from macro_assets.editions.source_layers import Layer, stack_layers
from macro_assets.sources.catalog import BY_NAME
from macro_assets.sources.files import SourceFile
from macro_assets.sources.merged_series import merged
from macro_assets.sources.source_contents import Source
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.raw import keep_sources

JOBS = BY_NAME["monthly_unemployment_rate"]


def history(last, value):
    return dict.fromkeys(pd.period_range("2010-01", last, freq="M").astype(str), value)


@pytest.fixture
def stacked(tmp_path):
    def stack(*layers, **last):
        """A layer is a month's values, and is a vintage's if it is in a list."""
        folder, made = Folder(tmp_path), []
        for number, layer in enumerate(layers, start=1):
            values = layer[0] if isinstance(layer, list) else layer
            rows = "".join(f"{JOBS.series_id},{month},{x}\n" for month, x in values.items())
            file = SourceFile("jobs.csv", f"series_id,period,value\n{rows}".encode(), "")
            listing = keep_sources(folder, [Source("typed", (file,), named_alone=True)])
            options = last if number == len(layers) else {}
            made.append(Layer(listing, number, isinstance(layer, list), **options))
        found = stack_layers(folder, made, (), len(layers))
        values = merged(JOBS, found.contents).values["2026-04":].tolist()
        in_use = [each.edition for each in found.in_use(pd.Timestamp("2026-07-31"))]
        return values, in_use, [str(each) for each in found.carried.values()]

    return stack


def test_rows_typed_on_different_days_add_up_and_the_later_wins(stacked):
    layers = [history("2026-05", 4.0)], {"2026-05": 4.1, "2026-06": 4.2}, {"2026-06": 4.3}
    assert stacked(*layers) == ([4.0, 4.1, 4.3], [1, 2, 3], [])


def test_a_short_table_that_is_sent_again_each_month_does_not_pile_up(stacked):
    months = [dict.fromkeys(["2026-04", "2026-05", "2026-06"][:count], 4.1) for count in (1, 2, 3)]
    assert stacked([history("2026-03", 4.0)], *months) == ([4.1] * 3, [1, 4], [])


def test_an_older_table_takes_nothing_back_unless_it_is_forced(stacked):
    layers = [history("2026-05", 4.0)], {"2026-06": 4.2}, history("2026-05", 4.1)
    assert stacked(*layers) == ([4.0, 4.0, 4.2], [1, 2], ["2026-06"])
    assert stacked(*layers, is_forced=True) == ([4.1, 4.1], [1, 3], [])


def test_a_row_typed_after_a_gap_goes_on_what_a_newer_vintages_files_lack(stacked):
    layers = [history("2026-05", 4.0)], {"2026-06": 4.2}, [history("2026-04", 4.1)]
    assert stacked(*layers)[2] == ["2026-06"]
    assert stacked(*layers, {"2026-07": 4.3}) == ([4.0, 4.0, 4.2, 4.3], [1, 2, 3, 4], [])


def test_a_vintage_that_has_caught_up_replaces_all_before_it(stacked):
    layers = [history("2026-05", 4.0)], {"2026-06": 4.2}, [history("2026-06", 4.1)]
    assert stacked(*layers) == ([4.1, 4.1, 4.1], [3], [])
