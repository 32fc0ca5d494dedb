"""Each sentence of the brief has a pattern, and each figure in it a query of the edition's tables.

A sentence with no pattern fails, so a new one cannot go unchecked.
"""

import re
from statistics import NormalDist

import numpy as np
import pandas as pd
import pytest

from macro_assets_tests.support import query

SLOTS = {
    "#": r"(−?\d+(?:\.\d+)?)",
    "@": r"([A-Z][a-z]+ \d{4})",
    "~": r"([\w ,'“”’-]+?)",
    "^": r"(?:an? |less than a |more than a )?([<>]?\d+)%",
    "*": "(.+?)",
}
UP, DOWN = (
    ("rose", "rises", "up", "higher", "above", "raised", "grew", "raise", "adds"),
    ("fell", "falls", "lowered", "down", "lower", "below", "cut", "takes off"),
)
NAMES = {
    "inflation": "inflation",
    "trimmed mean inflation": "inflation",
    "inflation in the quarter": "inflation_qq",
    "growth in the quarter": "gdp_growth_qq",
    "unemployment": "unemployment",
    "gdp growth": "gdp_growth",
    "the cash rate": "cash_rate",
    "a cash rate": "cash_rate",
}
DRIVERS = {
    "household spending": "consumption",
    "home building": "dwelling_investment",
    "business investment": "business_investment",
    "public demand": "public_demand",
    "net exports": "net_exports",
    "inventories and the discrepancy": "other",
    **{f"a {x} labour market": "labour_market" for x in ("tight", "tighter", "soft", "softer")},
    **dict.fromkeys(["inflation above target", "inflation below target"], "inflation"),
    **dict.fromkeys(["recent surprises", "the fading of recent surprises"], "recent_surprises"),
    "import prices": "import_prices",
    "oil": "oil",
    "past decisions": "past_decisions",
    "our second model": "other_models",
    "market pricing": "market",
    **dict.fromkeys(["our judgement", "the case"], "judgement"),
}
ESTIMATES = {
    "the NAIRU": "nairu",
    "the neutral rate": "neutral_rate",
    "potential growth": "potential_growth",
}
OUTCOMES = ("higher", "same", "lower")
KEY = ["variable", "period"]


def prints_as(text, value):
    digits = len(text.partition(".")[2])
    is_bound = text.strip("<>") in ("1", "99") and not 1 <= value <= 99
    gap = abs(float(text.strip("<>").replace("−", "-")) - value)
    assert gap <= 0.5 / 10**digits + 1e-9 or is_bound, (text, value)


def points(verb, change):
    assert change and verb in (UP if change > 0 else DOWN), (verb, change)


def course(words, before, after):
    if found := re.fullmatch(r"(\w+) from (\S+) to (\S+)", words):
        points(found[1], float(found[3]) - float(found[2]))
    old, new = found.groups()[1:] if found else [re.fullmatch(r"still (\S+)", words)[1]] * 2
    prints_as(old, before)
    prints_as(new, after)


class Edition:
    """One edition's tables, with the named case's figures in `led`."""

    def __init__(self, warehouse, number, case):
        self.warehouse, self.number = warehouse, number
        self.about = self.rows("editions").iloc[0]
        self.all = self.rows("edition_forecasts").set_index(["path", *KEY])
        self.model = self.bands = self.all.loc["model"]
        chances = self.rows("edition_probabilities").query("path == 'model'")
        self.chances, self.risks = chances.set_index("period")["p_in_band"], self.about
        its = self.rows("edition_case_forecasts").query("case_name == @case").set_index(KEY)
        if len(its):
            self.bands, self.chances = its.combine_first(self.model), its["p_in_band"]["inflation"]
            self.risks = self.rows("edition_cases").query("case_name == @case").iloc[0]
        self.own, self.led = self.model["median"], self.bands["median"]

    def rows(self, table):
        return query(self.warehouse, f"FROM {table} WHERE edition = ? ORDER BY ALL", self.number)


class Checks:
    def __init__(self, now, then):
        self.now, self.then, self.own, self.led = now, then, now.own, now.led
        self.released = now.rows("edition_releases").set_index(["release", "variable"])
        self.unexplained = 0
        self.patterns = [
            (re.sub("[#@~^*]", lambda x: SLOTS[x[0]], each.__doc__), each)
            for name in vars(Checks)
            if name.startswith("_is_") and (each := getattr(self, name))
        ]

    def at(self, month):
        self.quarter = str(pd.Period(month, "Q"))
        self.both = [self.quarter, str(pd.Period(self.quarter) + 4)]
        return self.quarter

    def sd(self, name, quarter):
        row = self.now.model.loc[name, quarter]
        return (row["hdi_high"] - row["hdi_low"]) / 3.2897

    def tell(self, release, variable, month):
        self.release, self.figure = release, self.released.loc[release, variable]
        assert month == pd.Period(self.figure["reference_period"]).strftime("%B")
        return self.figure["actual"]

    def pair(self, figures, values):
        for text, quarter in zip(figures, self.both, strict=True):
            prints_as(text, values[quarter])

    # What happened

    def _is_month(self, subject, verb, rate, month, previous):
        """(Unemployment|Trimmed mean inflation) (rose to|fell to|held at) # per cent in (?:the year to )?(\\w+)(?:, from #)?"""  # noqa: E501
        release = "labour_force" if subject == "Unemployment" else "monthly_cpi"
        prints_as(rate, self.tell(release, NAMES[subject.lower()], month))
        prints_as(previous or rate, self.figure["previous"])
        if verb != "held at":
            points(verb.split()[0], float(rate) - float(previous))

    def _is_quarterly_cpi(self, rate, month, yearly):
        """Trimmed mean inflation was # per cent in the ~ quarter, and # over the year"""
        prints_as(rate, self.tell("quarterly_cpi", "inflation_qq", month))
        prints_as(yearly, self.own["inflation", self.figure["reference_period"]])

    def _is_gdp(self, verb, rate, month, yearly):
        """GDP (grew|fell) # per cent in the ~ quarter, for annual growth of #"""
        prints_as(rate, abs(growth := self.tell("national_accounts", "gdp_growth_qq", month)))
        points(verb, growth)
        prints_as(yearly, self.own["gdp_growth", self.figure["reference_period"]])

    def _is_decision(self, verb, size, rate, day):
        """The RBA (held|raised|cut) the cash rate (?:at|by # basis points to) # per cent on ~"""
        self.figure = self.released.loc["rba_decision", "cash_rate"]
        self.move = self.figure["actual"] - self.figure["previous"]
        assert pd.Timestamp(f"{day} 2026") == self.now.about["cash_rate_date"] - pd.Timedelta("1D")
        prints_as(rate, self.now.about["cash_rate"])
        prints_as(size or "0", abs(100 * self.move))
        if verb != "held":
            points(verb, self.move)

    def _is_headline_cpi(self, rate):
        """Headline inflation was # over the year"""
        prints_as(rate, self.released["actual"][self.release, "headline_inflation"])

    def _is_surprise(self, subject, little, side, who):
        """~ was (a little )?(as|higher|lower)(?: than)? (we|the model) expected"""
        name, period = NAMES[subject.lower()], self.figure["reference_period"]
        if "Q" in period:
            self.expected = self.then.bands.loc[name, period]
        else:
            coming = self.then.rows("next_releases").set_index(["variable", "reference_period"])
            self.expected = coming.loc[name, period]
        has_view = self.now.bands is not self.now.model
        assert (who == "the model") == (has_view and "Q" not in period)
        actual, (median, low, high) = (
            round(self.figure["actual"], 1),
            self.expected[["median", "hdi70_low", "hdi70_high"]].astype(float).round(1),
        )
        assert (side == "as") == (actual == median)
        if side != "as":
            points(side, actual - median)
            assert bool(little) == (low <= actual <= high)

    def _is_expected(self, *figures):
        """(?:We|The model) had # per cent, with a 70% band of # to #"""
        for text, column in zip(figures, ("median", "hdi70_low", "hdi70_high"), strict=True):
            prints_as(text, self.expected[column])

    def _is_expected_rate(self, rate, month):
        """(?:We|The model) expected a rate of # by @"""
        assert self.at(month) == str(self.figure["released"].to_period("Q"))
        prints_as(rate, self.then.led["cash_rate", self.quarter])

    def _is_priced(self, chance, outcome):
        """Futures had priced ^ chance of (a rise|a cut|no change)"""
        odds = self.then.rows("edition_meetings").set_index("meeting").loc[self.figure["released"]]
        priced = {"a rise": odds["p_rise"], "a cut": odds["p_cut"]}
        prints_as(chance, 100 * priced.get(outcome, 1 - sum(priced.values())))
        assert outcome == ("a rise" if self.move > 0 else "a cut" if self.move else "no change")

    def _is_assumed(self):
        """We had assumed no change"""
        assert self.then.about["assumed_holds"] == self.figure["reference_period"]

    def _is_first(self):
        """We had published no forecast of it|We have no earlier forecast to compare with this one"""  # noqa: E501
        assert self.then is None

    def _is_also(self, edition):
        """Also new since edition #"""
        assert int(edition) == self.then.number

    def _is_added(self, label):
        """We have added the case “*”"""
        labels = [set(x.rows("edition_cases")["label"]) for x in (self.now, self.then)]
        assert labels[0] - labels[1] == {label}

    def _is_round(self, month):
        """We compare ours with the RBA's ~ forecasts"""
        now, then = (
            x.rows("edition_outside_forecasts").query("source == 'rba'")["forecast_date"].max()
            for x in (self.now, self.then)
        )
        assert now > then and month == f"{now:%B}"

    def _is_survey(self):
        """There are new forecasts from market economists"""
        now, then = (
            set(x.rows("edition_outside_forecasts").query("source != 'rba'")["forecast_date"])
            for x in (self.now, self.then)
        )
        assert now - then

    def _is_curve(self, day, rate, month, before):
        """Market pricing of ~ has the cash rate at # in @, against # before"""
        assert pd.Timestamp(f"{day} 2026") == self.now.about["curve_date"]
        for text, edition in ((rate, self.now), (before, self.then)):
            prints_as(text, edition.all["median"]["market", "cash_rate", self.at(month)])

    # What that changes

    def _is_change(self, edition, label, month, words):
        """Since edition #, our forecast of ~ in @ is * per cent"""
        assert int(edition) == self.then.number
        key = NAMES[label.lower()], self.at(month)
        course(words, self.then.led[key], self.led[key])

    def _is_no_change(self, month, edition):
        """Our forecasts for @ are as in edition #"""
        moves = (self.led - self.then.led).xs(self.at(month), level="period")
        assert (
            int(edition) == self.then.number and moves[list({*NAMES.values()})].abs().max() < 0.01
        )

    def _is_other_changes(self, *parts):
        """(Inflation|Unemployment) is *, (GDP growth|unemployment) is * and (the cash rate|GDP growth) is *"""  # noqa: E501
        for label, words in zip(parts[::2], parts[1::2], strict=True):
            key = NAMES[label.lower()], self.quarter
            course(words, self.then.led[key], self.led[key])

    def _is_reestimation(self, words):
        """Re-estimation *"""
        rows = query(
            self.now.warehouse,
            "FROM edition_changes WHERE cause = 'reestimation' AND period = ? AND edition > ?",
            self.quarter,
            self.then.number,
        )
        moved = rows.query("edition <= @self.now.number").groupby("variable")["change"].sum()
        said = {x[1]: x for x in re.findall(r"(raised|lowered) ([\w ]+) by ([\d.]+)", words)}
        for label, name in ESTIMATES.items():
            assert (label in said) == (abs(moved[name]) >= 0.05)
            if label in said:
                points(said[label][0], moved[name])
                prints_as(said[label][2], abs(moved[name]))

    # What we think happens next

    def _is_forecast(self, label, first, month, second):
        """(?:We expect|This case has) ~ of # per cent in @, and # a year later"""
        self.name = NAMES[label]
        self.at(month)
        self.pair([first, second], self.led[self.name])

    def _is_chance(self, words, chance):
        r"""It is then ~ \(^\) to be inside 2–3 per cent"""
        prints_as(chance, 100 * self.now.chances[self.both[1]])
        assert (words == "about as likely as not") == (34 < int(chance) < 66)
        assert ("unlikely" in words) == (int(chance) <= 34)

    def _is_last(self, rate, month):
        """It was # in the ~ quarter"""
        quarter = self.now.about["fitted_to"]
        assert month == pd.Period(quarter).strftime("%B")
        prints_as(rate, self.own["inflation", quarter])

    def _is_own(self, *figures):
        """The model alone has # and #"""
        self.pair(figures, self.own[self.name])

    def _is_growth(self, *figures):
        """GDP growth is # and then #"""
        self.pair(figures, self.led["gdp_growth"])

    def _is_market(self, first, second):
        """Markets price #(?: and #| for \\w+ \\d+)"""
        priced = self.now.all["median"]["market", "cash_rate"]
        prints_as(first, priced[self.both[0]])
        last = pd.Period(self.now.about["curve_last_period"])
        assert bool(second) == (last >= pd.Period(self.both[1]).asfreq("M"))
        if second:
            prints_as(second, priced[self.both[1]])

    def rba(self, column):
        rows = self.now.rows("edition_outside_forecasts").query("source == 'rba'")
        return rows.set_index(KEY)[column]

    def _is_rba(self, label, side, ours, theirs, month):
        """We have ~ (higher|lower) than the RBA's \\w+ forecast: # against # in @"""
        self.key = NAMES[label.lower()], self.at(month)
        prints_as(ours, self.led[self.key])
        prints_as(theirs, self.rba("value")[self.key])
        self.rest = self.led[self.key] - self.rba("value")[self.key]
        points(side, self.rest)

    def _is_unseen(self, verb, size):
        """Data that it had not seen (raise|lower) (?:our|the model's) forecast by #"""
        prints_as(size, abs(effect := self.rba("unseen")[self.key]))
        points(verb, effect)
        self.rest -= effect

    def _is_part(self, cause, verb, size):
        """(Our own judgement|The model's cash rate path, beside the market's,) (adds|takes off) #"""  # noqa: E501
        on_market = self.now.all["median"][("market", *self.key)]
        ours, model = self.led[self.key], self.own[self.key]
        effect = ours - model if "judgement" in cause else model - on_market
        prints_as(size, abs(effect))
        points(verb, effect)
        self.rest -= effect

    def _is_rest(self):
        """The (?:rest|gap) is our models against its judgement"""
        assert abs(self.rest) >= 0.05

    def _is_close(self, month):
        """We are close to the RBA's \\w+ forecast for @"""
        theirs = self.rba("value").xs(self.at(month), level="period", drop_level=False)
        assert (self.led[theirs.index] - theirs).abs().max() < 0.15

    def _is_close_in(self):
        """That is so for inflation, unemployment and GDP growth"""
        assert len(self.rba("value").xs(self.quarter, level="period")) == 3

    # What to watch

    def _is_odds(self, words):
        """(?:Futures price|Later meetings:) *"""
        meetings = self.now.rows("edition_meetings").set_index("meeting")
        said = re.findall(r"([<>]?\d+)% (?:chance )?of a (rise|cut) on (\d+ \w+)", words)
        assert len(said) == words.count("%")
        for chance, move, day in said:
            [meeting] = [x for x in meetings.index if f"{x.day} {x:%B}" == day]
            prints_as(chance, 100 * meetings[f"p_{move}"][meeting])

    def _is_our_call(self, who, month, *chances):
        """(Our|The model's) odds on the cash rate by the end of @ are ^ higher, ^ the same and ^ lower"""  # noqa: E501
        self.call = self.now.rows("edition_rate_odds").iloc[0]
        assert self.at(month) == self.call["period"]
        assert (who == "Our") == (self.now.bands is self.now.model)
        for chance, outcome in zip(chances, OUTCOMES, strict=True):
            prints_as(chance, 100 * self.call[outcome])

    def _is_their_call(self, *chances):
        """The market's are ^, ^ and ^"""
        for chance, outcome in zip(chances, OUTCOMES, strict=True):
            prints_as(chance, 100 * self.call[f"market_{outcome}"])

    def _is_meeting(self, day):
        """The RBA next meets on ~"""
        assert pd.Timestamp(f"{day} 2026") == self.now.about["next_meeting"]

    def _is_no_odds(self, reason):
        """We give no market odds, because *"""
        assert reason == self.now.about["why_no_odds"]

    def _is_recession(self, chance, month):
        """There is ^ chance of two falls in GDP running by @"""
        assert self.at(month) == str(pd.Period(self.now.about["fitted_to"]) + 4)
        prints_as(chance, 100 * self.now.risks["p_recession"])

    def _is_jobless(self, chance, rate):
        """There is ^ chance that unemployment reaches # per cent by then"""
        prints_as(chance, 100 * self.now.risks["p_unemployment_rise"])
        prints_as(rate, self.own["unemployment", self.now.about["fitted_to"]] + 0.5)

    # Why

    def drivers(self, name, quarter):
        rows = self.now.rows("edition_drivers").query("variable == @name and period == @quarter")
        judgement = self.led[name, quarter] - self.own[name, quarter]
        return pd.Series({**dict(rows[["driver", "contribution"]].values), "judgement": judgement})

    def explain(self, parts, total):
        self.require_explained()
        self.parts, self.unexplained = parts, float(total)

    def require_explained(self):
        assert self.unexplained == pytest.approx(0, abs=1e-9), "the printed parts must add up"

    def _is_growth_by_part(self, rate, month, words):
        """Growth of # in the year to @ owes most to ~"""
        prints_as(rate, self.led["gdp_growth", self.at(month)])
        self.explain(self.drivers("gdp_growth", self.quarter), rate.replace("−", "-"))
        assert DRIVERS[words] == (np.sign(self.unexplained) * self.parts).idxmax()

    def _is_inflation_by_cause(self, verb, start, end, month):
        """Inflation (?:(rises|falls) from # to|is again) # by @"""
        last = self.now.about["fitted_to"]
        prints_as(start or end, self.led["inflation", last])
        prints_as(end, self.led["inflation", self.at(month)])
        self.today = self.drivers("inflation", last)
        change = float(end) - float(start or end)
        self.explain(self.drivers("inflation", self.quarter) - self.today, change)
        if verb:
            points(verb, change)

    def _is_unexplained(self):
        """The model cannot explain most of today's gap from target, and lets it fade"""
        assert self.today["recent_surprises"] / (self.today.sum() - 2.5) > 0.5

    def _is_rate_by_cause(self, month, size, side, neutral):
        """The cash rate in @ is (?:# (above|below)|at) a neutral #"""
        parts = self.drivers("cash_rate", self.at(month))
        prints_as(neutral, parts["neutral"])
        gap = float(size or 0) * (-1 if side == "below" else 1)
        prints_as(f"{float(neutral) + gap:.1f}", self.led["cash_rate", self.quarter])
        self.explain(parts.drop("neutral"), gap)

    def _is_sum(self, verb, words):
        """We (add|take off) *"""
        said = re.findall(r"([\d.]+) for (.+?)(?=, \d| and \d|$)", words)
        assert len(said) == words.count(" for ")
        for size, name in said:
            signed = size if verb == "add" else f"-{size}"
            self.unexplained -= float(signed)
            if name != "everything else":
                prints_as(signed, self.parts[DRIVERS[name]])
            if re.search("tight|above|soft|below|fading", name):
                assert bool(re.search("tight|above", name)) == (verb == "add")

    # Where the economy stands

    def _is_finding(self, words):
        """(The economy is close to balance|There is [a-z ]+ spare capacity|Policy is [a-z ]+)"""
        self.finding = words

    def _is_slack(self, rate, nairu, chance):
        """Unemployment (?:is running at|was) # per cent in the June quarter against a NAIRU of #, with ^ chance of being below it"""  # noqa: E501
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
        about = self.now.about
        quarter = str(about["as_of"].to_period("Q"))
        level = self.own["neutral_rate", quarter] + about["anchor"]
        above = NormalDist(level, self.sd("neutral_rate", quarter)).cdf(about["cash_rate"])
        prints_as(rate, about["cash_rate"])
        prints_as(neutral, level)
        prints_as(chance, 100 * above)
        assert ("tight" in self.finding) == (int(chance) >= 66)

    def _is_breadth(self, share):
        """In the June quarter, ^ of the CPI basket is rising faster than 3% a year"""
        prints_as(share, 100 * self.now.rows("edition_cpi_nowcasts")["share_above_3"].iloc[-1])

    def _is_drivers(self, words):
        """The trimmed mean owes most to *"""
        largest = self.now.rows("edition_cpi_classes").nlargest(3, "contribution")["name"]
        assert re.findall("“(.+?)”", words) == list(largest)

    def _is_nowcast(self, figure):
        """The classes point to # per cent for it"""
        prints_as(figure, self.now.rows("edition_cpi_nowcasts")["nowcast"].iloc[-1])

    def _is_supply(self, potential, productivity):
        """Potential growth of # per cent needs productivity growth of #"""
        self.supply = self.now.rows("edition_supply").set_index("component")
        prints_as(potential, self.own["potential_growth", self.now.about["fitted_to"]])
        prints_as(productivity, self.supply["growth"]["productivity"])

    def _is_decade(self, figure):
        """It averaged # over the past decade"""
        prints_as(figure, self.supply["past_decade"]["productivity"])

    def _is_labour(self, people, hours):
        """Population adds # points, and hours per person #"""
        prints_as(people, self.supply["growth"]["population"])
        prints_as(hours, self.supply["growth"]["hours_per_person"])


def check_sentences(story, now, then):
    """`then` is the edition that the news should be told against, if there is one."""
    checks = Checks(now, then)
    answers = (*story.happened, story.changed, *story.ahead, *story.watched)
    answers += (*story.reasons, *story.standing)
    assert len(story.reasons) == 3
    text = " ".join([f"{story.verdict.text}.", *(f"{x.finding} {x.evidence}" for x in answers)])
    for sentence in re.split(r"\.(?: +|$)", text)[:-1]:
        found = ((re.fullmatch(pattern, sentence), check) for pattern, check in checks.patterns)
        match, check = next((each for each in found if each[0]), (None, None))
        assert match, f"nothing checks: {sentence}"
        check(*match.groups())
    checks.require_explained()
