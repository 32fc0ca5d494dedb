"""A slip in any series that the outlook reads meets the same checks on every route."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.typing_slips import DECISIONS, SERIES, quoted, slips, tidy_file
from macro_assets.common.errors import InputError
from macro_assets.editions.latest_figures import read_latest
from macro_assets.editions.new_data import gather_request
from macro_assets.editions.source_layers import Layer, stack_layers
from macro_assets.engine.intake import gather, gather_sources
from macro_assets.engine.settings import CoreSettings
from macro_assets.sources.catalog import BY_NAME
from macro_assets.sources.demo.files import publisher_files
from macro_assets.sources.source_contents import read_sources
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.raw import keep_sources, listing_of
from macro_assets_tests.update.histories import HISTORIES, VINTAGE, history

SETTINGS = CoreSettings()


class Routes:
    """Each method hands a typed file to the functions that its command or sensor calls."""

    def __init__(self, root, series):
        self.folder, self.tables, self.drop = Folder(root / "warehouse"), root / "in", root / "drop"
        for place in (self.tables, self.drop):
            place.mkdir()
            for file in publisher_files(series, ""):
                (place / file.name).write_bytes(file.content)
        listing = keep_sources(self.folder, gather(self.folder, str(self.tables), SETTINGS, None))
        self.vintage = Layer(listing, 1, is_vintage=True)
        self.file = self.drop / "typed.csv"

    def run(self):
        specs = [str(self.tables), str(self.file)]
        gathered = gather_sources(self.folder, specs, SETTINGS, None, insist=False)
        return read_latest(read_sources(gathered.sources), VINTAGE)

    def update(self, path=None):
        given = gather_request(self.folder, [str(path or self.file)], SETTINGS).sources
        layers = [self.vintage, Layer(listing_of(given), 1, is_forced=True)]
        stack = stack_layers(self.folder, layers, given, 1)
        return read_latest(stack.contents, VINTAGE)

    def drop_folder(self):
        return self.update(self.drop)

    def verdicts(self, name, row):
        self.file.write_bytes(tidy_file(name, row).content)
        return [self._verdict(route, row) for route in (self.run, self.update, self.drop_folder)]

    def _verdict(self, route, row):
        try:
            latest = route()
        except InputError as error:
            assert "typed.csv" in str(error) or str(row[0]) in str(error)
            return "refused"
        [echo, *_] = [each for each in latest.notices if "(typed.csv, row 2)" in each]
        assert str(row[0]) in echo
        if "is not used" in echo:
            return "refused"
        return "warned" if any("typed.csv" in each for each in latest.warnings) else "passed"


@pytest.mark.parametrize("name", [*SERIES, DECISIONS])
def test_a_slip_is_refused_or_warned_of_and_the_truth_passes(name, tmp_path):
    random = np.random.default_rng(list(name.encode()))
    series = {
        each: history(each, random) for each in sorted({"cash_rate_target", name} - {DECISIONS})
    }
    routes = Routes(tmp_path, {each: values.iloc[:-1] for each, values in series.items()})
    if name == DECISIONS:
        period, before, value = pd.Period("2026-02-04"), 3.6, 3.85
    else:
        period, (before, value) = series[name].index[-1], series[name].iloc[-2:]
    assert routes.verdicts(name, (period, quoted(name, value))) == ["passed"] * 3
    for kind, row in slips(name, period, value, before, random).items():
        found = routes.verdicts(name, row)
        if kind == "wrong year":
            assert "passed" not in found, row
            continue
        assert len(set(found)) == 1, (row, found)
        error = float(row[1]) - value
        if name != DECISIONS:
            error *= 100 / value if BY_NAME[name].is_level else 1
            if abs(error) < 5 * HISTORIES[name][2]:
                continue  # It is within what the series does, so the echo is the only guard.
        assert found[0] != "passed", (kind, row)
