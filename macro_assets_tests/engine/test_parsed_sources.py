"""The cache of parsed files gives back just what was parsed."""

import pandas as pd

from macro_assets.engine.parsed_sources import decode, encode
from macro_assets.sources.folder import gather_path
from macro_assets.sources.source_contents import read_our_series


def test_every_kind_of_real_file_comes_back_whole(shared_data, tmp_path):
    typed = tmp_path / "decision.csv"
    typed.write_text("series_id,period,value\ncash_rate_decision,2026-06-17,4.60\n")
    places = ("2025Q4/rba", "2026Q1", "forecasts", "markets", "prices/workbooks/640107.xlsx")
    paths, kinds = [typed, *(shared_data / place for place in places)], set()
    for file in (file for path in paths for file in gather_path(path)[0]):
        parsed = read_our_series(file)
        cached = decode(encode(parsed))
        assert cached.notices == parsed.notices
        for ours, theirs in zip(
            cached.series + cached.classes, parsed.series + parsed.classes, strict=True
        ):
            pd.testing.assert_series_equal(
                ours.values, theirs.values, check_exact=True, check_names=False
            )
            assert vars(ours) | {"values": None} == vars(theirs) | {"values": None}
        for ours, theirs in zip(cached.outside, parsed.outside, strict=True):
            pd.testing.assert_frame_equal(ours.rows, theirs.rows, check_exact=True)
            assert vars(ours) | {"rows": None} == vars(theirs) | {"rows": None}
            kinds.add(ours.kind)
    assert kinds >= {"forecasts", "history", "curves", "decisions"}
