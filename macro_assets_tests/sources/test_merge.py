import pandas as pd
import pytest

from macro_assets.common.errors import InputError
from macro_assets.sources import merge
from macro_assets.sources.catalog import BY_NAME

LEVEL, RATE = BY_NAME["headline_cpi"], BY_NAME["trimmed_mean_qq"]
LATE = pd.Period("2030Q1")


def piece(start, values, file="a", source=0):
    index = pd.period_range(start, periods=len(values), freq="Q")
    return merge.Piece("ID", pd.Series(values, index, dtype=float), file, "", source)


def merged(spec, *pieces, vintage=LATE):
    parts = merge.splice(spec, merge.rank(spec, pieces), vintage)
    return {str(period): value for period, value in merge.join(parts).items()}, parts


def test_the_file_that_ends_latest_wins_and_a_level_is_extended_by_ratio():
    old, new = piece("2000Q1", [10, 20, 30], "old"), piece("2000Q2", [40, 61, 80], "new")
    values, parts = merged(LEVEL, old, new)
    assert values == {"2000Q1": 20, "2000Q2": 40, "2000Q3": 61, "2000Q4": 80}
    assert [part.file for part in parts] == ["old", "new"]
    assert "× 2" in parts[0].notes[0]


def test_a_rate_is_extended_as_it_is():
    values, _ = merged(RATE, piece("2000Q1", [1, 2]), piece("2000Q2", [4, 5]))
    assert values == {"2000Q1": 1, "2000Q2": 4, "2000Q3": 5}


def test_files_that_abut_are_joined_as_they_are():
    values, _ = merged(LEVEL, piece("2000Q1", [10, 11]), piece("2000Q3", [12, 13]))
    assert list(values.values()) == [10, 11, 12, 13]


def test_a_later_source_wins_and_sets_the_end():
    values, _ = merged(RATE, piece("2000Q1", [1, 2, 3, 4]), piece("2000Q2", [9], source=1))
    assert values == {"2000Q1": 1, "2000Q2": 9}


def test_files_that_end_together_must_agree_to_the_coarser_decimal():
    coarse = piece("2000Q1", [1.0, 1.2, 1.3], "long")
    values, _ = merged(RATE, piece("2000Q2", [1.24, 1.38], "short"), coarse)
    assert list(values.values()) == [1.0, 1.2, 1.3]
    with pytest.raises(InputError, match=r"short and long .* 2000Q3"):
        merged(RATE, piece("2000Q2", [1.24, 1.41], "short"), coarse)


def test_a_ratio_never_comes_from_after_the_vintage():
    old, rebased = piece("2000Q1", [10, 11, 12]), piece("2000Q3", [24, 26])
    values, parts = merged(LEVEL, old, rebased, vintage=pd.Period("2000Q2"))
    assert values == {"2000Q1": 10, "2000Q2": 11}
    assert "cut at 2000Q2" in parts[0].notes[0]


@pytest.mark.parametrize(("spec", "carried"), [(LEVEL, 22), (RATE, 55)])
def test_a_stand_in_fills_only_what_follows_the_end(spec, carried):
    parts = merge.extend(spec, [piece("2000Q1", [19, 20])], [piece("2000Q1", [1, 50, 55], "g1")])
    assert list(merge.join(parts)) == pytest.approx([19, 20, carried])
    assert parts[-1].notes[0].startswith("stand-in")
