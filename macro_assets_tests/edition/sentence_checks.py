"""Each sentence of the brief has a pattern, and each figure in it a query of the edition's tables.

A sentence with no pattern fails, so a new one cannot go unchecked.
"""

import re
from statistics import NormalDist

import pandas as pd

from macro_assets_tests.support import query

SLOTS = {
    "#": r"(−?\d+(?:\.\d+)?)",
    "@": r"([A-Z][a-z]+ \d{4})",
    "~": r"([\w ,'“”’-]+?)",
    "^": r"(?:an? )?([<>]?\d+)%",
}
UP, DOWN = (
    ("rise", "rises", "rose", "up", "higher", "above"),
    ("fall", "falls", "fell", "down", "lower", "below"),
)


def prints_as(text, value):
    digits = len(text.partition(".")[2])
    assert abs(float(text.strip("<>").replace("−", "-")) - value) <= 0.5 / 10**digits + 1e-9 or (
        text[0] in "<>" and not 1 <= value <= 99
    ), (text, value)


def points(verb, change):
    assert verb in (UP if change > 0 else DOWN), (verb, change)


def course(words, before, after):
    if found := re.fullmatch(r"(\w+) from (\S+) to (\S+)", words):
        points(found[1], after - before)
        prints_as(found[2], before)
        prints_as(found[3], after)
    else:
        assert abs(after - before) < 0.05, words
        prints_as(re.fullmatch(r"[a-z ]*(?:little changed at|stays near) (\S+)", words)[1], after)


class Checks:
    def __init__(self, warehouse, edition, case):
        def rows(table, number=edition):
            return query(warehouse, f"FROM {table} WHERE edition = ? ORDER BY ALL", int(number))

        self.rows, self.about, key = rows, rows("editions").iloc[0], ["variable", "period"]
        self.all = rows("edition_forecasts").set_index(["path", *key])
        self.model = self.all.loc["model"]
        self.own = self.led = self.model["median"]
        self.chances = (
            rows("edition_probabilities").query("path == 'model'").set_index("period")["p_in_band"]
        )
        if case:
            its = rows("edition_case_forecasts").query("case_name == @case").set_index(key)
            self.led = its["median"].combine_first(self.own)
            self.chances = its["p_in_band"]["inflation"]
        self.last = self.model.query("status == 'actual'")["median"].groupby("variable").last()
        self.patterns = [
            (re.sub("[#@~^]", lambda x: SLOTS[x[0]], each.__doc__).replace("*", "(.+?)"), each)
            for name in vars(Checks)
            if name.startswith("_is_") and (each := getattr(self, name))
        ]

    def at(self, month):
        self.quarter = str(pd.Period(month, "Q"))
        return self.quarter

    def sd(self, name, quarter):
        row = self.model.loc[name, quarter]
        return (row["hdi_high"] - row["hdi_low"]) / 3.2897

    def _is_verdict(self, side, chance, month):
        """Underlying inflation is ~ target, with ^ chance of being in the band by @"""
        points(side, self.last["inflation"] - 3)
        prints_as(chance, 100 * self.chances[self.at(month)])

    def _is_inflation(self, words, month):
        """Trimmed mean inflation is forecast to * per cent by @"""
        course(words, self.last["inflation"], self.led["inflation", self.at(month)])

    def _is_chance(self, words, chance):
        r"""It is then ~ \(^\) to be inside 2–3 per cent"""
        prints_as(chance, 100 * self.chances[self.quarter])
        assert (words == "about as likely as not") == (34 < int(chance) < 66)

    def _is_own(self, figure):
        """The model's own forecast is #"""
        prints_as(figure, self.own["inflation", self.quarter])

    def _is_headline(self, words):
        """Headline inflation *"""
        course(words, self.last["headline_inflation"], self.led["headline_inflation", self.quarter])

    def _is_finding(self, words):
        """(The economy is close to balance|There is [a-z ]+ spare capacity|Policy is [a-z ]+)"""
        self.finding = words

    def _is_slack(self, rate, nairu, chance):
        """Unemployment is running at # per cent in the June quarter against a NAIRU of #, with ^ chance of being below it"""  # noqa: E501
        gap = self.own["nairu", "2026Q2"] - self.own["unemployment", "2026Q2"]
        spread = (self.sd("nairu", "2026Q2") ** 2 + self.sd("unemployment", "2026Q2") ** 2) ** 0.5
        prints_as(rate, self.own["unemployment", "2026Q2"])
        prints_as(nairu, self.own["nairu", "2026Q2"])
        prints_as(chance, 100 * NormalDist().cdf(gap / spread))
        assert ("no spare" in self.finding) == (int(chance) >= 66)

    def _is_gap(self, size, side):
        """Output(?:, though,)? is (?:# per cent )?~ potential"""
        prints_as(size or "0.0", abs(gap := self.own["output_gap", "2026Q2"]))
        if size:
            points(side, gap)

    def _is_stance(self, rate, neutral, chance):
        """The cash rate is # per cent against a neutral rate of #, with ^ chance of .+ above it"""
        level = self.own["neutral_rate", "2026Q2"] + self.about["anchor"]
        above = NormalDist(level, self.sd("neutral_rate", "2026Q2")).cdf(self.about["cash_rate"])
        prints_as(rate, self.about["cash_rate"])
        prints_as(neutral, level)
        prints_as(chance, 100 * above)
        assert ("tight" in self.finding) == (int(chance) >= 66)
        self.neutral = level

    def _is_neutral_range(self, low, high):
        """Other assumptions put neutral at # to #"""
        sql = "FROM neutral_rate_sensitivity WHERE vintage = '2026Q1' AND period = vintage"
        refits = query(self.warehouse, sql).set_index("assumption")["median"]
        prints_as(low, refits.min() - refits["published"] + self.neutral)
        prints_as(high, refits.max() - refits["published"] + self.neutral)

    def _is_first_edition(self, words):
        """In the March quarter, inflation * per cent"""
        course(words, *self.own["inflation"]["2025Q4":"2026Q1"])

    def _is_data(self, jobs, growth):
        """On the latest quarterly figures, unemployment *, and GDP growth *"""
        course(jobs, *self.own["unemployment"]["2025Q4":"2026Q1"])
        course(growth, *self.own["gdp_growth"]["2025Q4":"2026Q1"])

    def _is_no_comparison(self):
        """We have no earlier forecast to compare with this one"""
        assert pd.isna(self.about["compared_with"])

    def _is_change(self, edition, month, words):
        """Since edition #, (?:our|the model's) @ inflation forecast is * per cent"""
        assert int(edition) == self.about["compared_with"]
        before = self.rows("edition_forecasts", edition).query("path == 'model'")
        self.before = before.set_index(["variable", "period"])["median"]
        course(words, self.before["inflation", self.at(month)], self.own["inflation", self.quarter])

    def _is_cause(self, words):
        """(Nothing moved it by 0.05 points|It was (?:raised|lowered) by .+)"""
        rows = self.rows("edition_changes").query(
            "variable == 'inflation' and period == @self.quarter"
        )
        effects = rows.set_index("cause")["change"]
        named = {
            "the monthly CPI": effects.reindex(["monthly_trimmed_mean", "monthly_cpi"]).sum(),
            "revised data": effects["revisions"],
            "re-estimation": effects["reestimation"],
        }
        raised, _, lowered = words.partition("lowered")
        for name, effect in named.items():
            assert (name in raised, name in lowered) == (effect >= 0.045, effect <= -0.045)

    def _is_other_changes(self, jobs, rate):
        """Unemployment is *, and the cash rate *"""
        for name, words in (("unemployment", jobs), ("cash_rate", rate)):
            course(words, self.before[name, self.quarter], self.own[name, self.quarter])

    def _is_rba(self, label, side, ours, theirs, month):
        """We have ~ (higher|lower) than the RBA's May forecast: # against # per cent in @"""
        self.name, rba = label.lower().replace(" ", "_"), self.rows("edition_outside_forecasts")
        self.rba = rba.query("source == 'rba' and variable == @self.name").set_index("period")[
            "value"
        ]
        self.gap = self.led[self.name, self.at(month)] - self.rba[self.quarter]
        prints_as(ours, self.led[self.name, self.quarter])
        prints_as(theirs, self.rba[self.quarter])
        points(side, self.gap)

    def _is_why(self, words):
        """*; the rest is our models against its judgement"""
        key = self.name, self.quarter
        parts = {
            "judgement": self.led[key] - self.own[key],
            "market's,": self.own[key] - self.all["median"][("market", *key)],
            "quarter": self.own[self.name, "2026Q2"] - self.rba["2026Q2"],
        }
        said = re.findall(r"(\S+) (adds|narrows the gap by) ([\d.]+)", words)
        assert [x for x, *_ in said] == [x for x, size in parts.items() if abs(size) >= 0.05]
        for cause, verb, size in said:
            prints_as(size, abs(parts[cause]))
            assert (verb == "adds") == (parts[cause] * self.gap > 0)

    def _is_recession(self, chance):
        """The model gives ^ chance of two falls in GDP running by March 2027"""
        prints_as(chance, 100 * self.about["p_recession"])

    def _is_jobless(self, chance, rate):
        """It gives ^ chance of unemployment rising by half a point from # per cent"""
        prints_as(chance, 100 * self.about["p_unemployment_rise"])
        prints_as(rate, self.last["unemployment"])

    def _is_odds(self, words):
        """(?:Futures price|Later meetings:) *"""
        meetings = self.rows("edition_meetings").set_index("meeting")
        said = re.findall(r"([<>]?\d+)% (?:chance )?of a (rise|cut) on (\d+ \w+)", words)
        assert len(said) == words.count("%")
        for chance, move, day in said:
            prints_as(chance, 100 * meetings[f"p_{move}"][pd.Timestamp(f"{day} 2026")])

    def _is_breadth(self, share):
        """In the June quarter, ^ of the CPI basket is rising faster than 3% a year"""
        prints_as(share, 100 * self.rows("edition_cpi_nowcasts")["share_above_3"].iloc[-1])

    def _is_drivers(self, words):
        """The trimmed mean owes most to *"""
        largest = self.rows("edition_cpi_classes").nlargest(3, "contribution")["name"]
        assert re.findall("“(.+?)”", words) == list(largest)

    def _is_nowcast(self, figure):
        """The classes point to # per cent for it"""
        prints_as(figure, self.rows("edition_cpi_nowcasts")["nowcast"].iloc[-1])

    def _is_supply(self, potential, productivity):
        """Potential growth of # per cent needs productivity growth of #"""
        self.supply = self.rows("edition_supply").set_index("component")
        prints_as(potential, self.own["potential_growth", "2026Q1"])
        prints_as(productivity, self.supply["growth"]["productivity"])

    def _is_decade(self, figure):
        """It averaged # over the past decade"""
        prints_as(figure, self.supply["past_decade"]["productivity"])

    def _is_labour(self, people, hours):
        """Population adds # points, and hours per person #"""
        prints_as(people, self.supply["growth"]["population"])
        prints_as(hours, self.supply["growth"]["hours_per_person"])


def check_sentences(story, warehouse, edition, case):
    checks = Checks(warehouse, edition, case)
    checks.warehouse = warehouse
    answers = (*story.answers, story.changed, story.rba_gap, *story.risks)
    text = " ".join([f"{story.verdict.text}.", *(f"{x.finding} {x.evidence}" for x in answers)])
    for sentence in re.split(r"\.(?: +|$)", text)[:-1]:
        found = ((re.fullmatch(pattern, sentence), check) for pattern, check in checks.patterns)
        match, check = next((each for each in found if each[0]), (None, None))
        assert match, f"nothing checks: {sentence}"
        check(*match.groups())
