"""What is printed for programs is valid, and what is printed for people is rightly headed."""

import json

from macro_assets.cli.summary import print_block
from macro_assets.report.blocks import Table
from macro_assets_tests.support import invoke


def printed(capsys, headings, groups):
    print_block(Table("Title", headings, [["a", "1", "2", "3", "4"]], groups=groups))
    return [line.split() for line in capsys.readouterr().out.splitlines()[2:]]


def test_json_has_null_for_what_is_not_finite(demo_warehouse):
    sql = """SELECT 'nan'::DOUBLE AS a, ['-inf'::DOUBLE, 1.5] AS b, {'x': 'inf'::FLOAT} AS c,
             'NaN' AS d, MAP {DATE '2026-01-02': 1} AS e"""
    done = invoke("sql", sql, "--format", "json", "--warehouse", demo_warehouse)
    assert json.loads(done.stdout) == [
        {"a": None, "b": [None, 1.5], "c": {"x": None}, "d": "NaN", "e": {"2026-01-02": 1}}
    ]


def test_columns_with_one_heading_each_have_their_group_above_them(capsys):
    lines = printed(capsys, ["%", "Jun", "Dec", "Jun", "Dec"], [("", 1), ("Jobs", 2), ("GDP", 2)])
    assert lines[:2] == [["Jobs", "Jobs", "GDP", "GDP"], ["%", "Jun", "Dec", "Jun", "Dec"]]


def test_groups_of_distinct_columns_each_list_their_own(capsys):
    lines = printed(capsys, ["%", "A", "B", "C", "D"], [("", 1), ("News", 1), ("Effect", 3)])
    assert lines[:2] == [["News:", "A"], ["Effect:", "B,", "C,", "D"]]
