"""The limits and the arithmetic of a city's level, on tables that stand in for the model."""

from contextlib import nullcontext
from types import SimpleNamespace

import pandas as pd
import pytest

from audit import levels
from audit.config.local_file import model_digest
from audit.config.settings_file import load_settings
from audit.errors import OptionError
from audit.known_heat import known_heat_in
from rules.local import Effect, Local
from tests.audit.meters.made_up import corrections

SETTINGS = load_settings(None, None)


@pytest.fixture
def learnt(monkeypatch):
    """Learn from cases that hold their city and their ratio. A ratio of 0 cannot be used."""

    def errors_of(cases, _):
        table = pd.DataFrame([vars(case) for case in cases])
        return table[table["ratio"] > 0]

    def learn_from(errors, digest):
        return corrections("", count=len(errors), model_digest=digest), {"error": len(errors)}

    def learn(ratios, **options):
        cases = [
            SimpleNamespace(city=city, country="RU", ratio=ratio, meters=ratio is not None)
            for city, own in ratios.items()
            for ratio in own
        ]
        return levels.learn_cities(cases, SETTINGS, **options)

    monkeypatch.setattr(levels, "cohorts_of", lambda cases: [[case] for case in cases])
    monkeypatch.setattr(levels, "errors_of", errors_of)
    monkeypatch.setattr(levels, "learn_from", learn_from)
    return learn


@pytest.mark.parametrize(("ratio", "refused"), [(0.49, 1), (0.51, 0), (1.99, 0), (2.01, 1)])
def test_a_city_whose_median_meter_is_two_times_off_is_not_learnt(learnt, ratio, refused):
    found = learnt({"a": [0.1, ratio, ratio, ratio, 30]})
    assert found.refused == ({"a": ratio} if refused else {})
    assert (found.local is None) == refused


def test_every_meter_is_counted_and_each_city_of_five_is_learnt_by_itself(learnt):
    steps = []
    ratios = {"a": [1] * 4 + [0, None], "b": [1] * 5, "c": [1] * 6, "d": [1] * 2}
    found = learnt(ratios, advance=steps.append)
    assert (found.metered, sum(steps), found.usable, found.in_small_cities) == (18, 18, 17, 6)
    assert found.scores == {"b": {"error": 5}, "c": {"error": 6}}
    assert [(city.city, city.country) for city in found.local.cities] == [("c", "RU"), ("b", "RU")]
    assert found.local.model_digest == model_digest(SETTINGS.for_country("RU"))


def test_without_a_meter_nothing_is_learnt_or_counted(learnt):
    for found in (learnt({"a": [None]}), levels.Learning()):
        assert (found.local, found.metered, found.usable, found.in_small_cities) == (None, 0, 0, 0)


@pytest.fixture
def moved(monkeypatch):
    """Blocks of 1,000 m² are estimated at 100 MWh, and follow the level to a `power`."""

    def move(total_mwh, metered_mwh=(), unmetered=1, power=1.0, local=None):
        def heat_of(_, settings):
            level = 1 + settings.local.level.percent / 100 if settings.local else 1
            mwh = pd.Series([*metered_mwh, *[100 * level**power] * unmetered])
            same = {"city": "Казань", "country": "RU", "area_m2": 1000.0, "default_kwh": 1e5}
            own = {"heat_kwh": 1000 * mwh, "calibrated": mwh.index < len(metered_mwh)}
            return pd.DataFrame(same | own)

        monkeypatch.setattr(levels, "_heat_of", heat_of)
        settings = SETTINGS.model_copy(update={"local": local})
        return levels.with_known_heat([], settings, known_heat_in(f"{total_mwh} MWh"))

    return move


def test_the_unmetered_blocks_share_what_the_metered_ones_leave(moved):
    assert moved(390, [90], unmetered=4).level.percent == -25


def test_a_total_that_the_estimates_meet_already_still_counts_as_known(moved):
    found = moved(100)
    assert (found.level.percent, found.known_heat) == (0, True)


def test_the_level_is_moved_again_until_the_total_is_within_two_in_a_thousand(moved):
    # The first move leaves the total 0.25 % short.
    level = 1 + moved(128.4, power=0.99).level.percent / 100
    assert 100 * level**0.99 == pytest.approx(128.4, rel=0.002)
    assert moved(116, power=0.99).level.percent == 16


@pytest.mark.parametrize(
    ("metered", "unmetered", "times", "refused"),
    [
        *((5, 9, times, False) for times in (1.39, 1 / 1.39)),
        *((5, 9, times, True) for times in (1.41, 1 / 1.41)),
        # Too few meters to judge by, unless they are as many as the rest.
        (4, 9, 1.41, False),
        (2, 2, 1.41, True),
        (2, 3, 1.41, False),
        # Without them the rest may be 2.4 times off the defaults.
        (4, 5, 2.39 / 0.8, False),
        (4, 5, 2.41 / 0.8, True),
    ],
)
def test_the_rest_may_be_1_4_times_off_enough_metered_blocks(
    moved, metered, unmetered, times, refused
):
    left_mwh = 80 * times * unmetered
    message = f"leave {left_mwh:,.0f} MWh for the other {unmetered},"
    with pytest.raises(OptionError, match=message) if refused else nullcontext():
        moved(round(80 * metered + left_mwh, 2), [80] * metered, unmetered)


def test_a_refused_figure_is_repeated_to_four_digits(moved):
    with pytest.raises(OptionError, match=r"is 617\.3 kWh .* at 100, or 200 MWh"):
        moved(1234.56, unmetered=2)


@pytest.mark.parametrize(("unmetered", "own_percent"), [(1, 1), (2, 12.7), (4, 15.6)])
def test_a_total_says_the_more_of_a_block_the_fewer_share_it(moved, unmetered, own_percent):
    # 18 % × √(1 − 1/n), and never nothing.
    assert moved(110 * unmetered, unmetered=unmetered).own_percent == own_percent


def test_a_known_heat_moves_a_learnt_level_and_keeps_all_else_that_was_learnt(moved):
    era = {"1958-1970": Effect(percent=5.0, doubt_percent=2.0, blocks=7)}
    kazan = corrections(effects=corrections(percent=-20.0, count=7).effects | {"era": era})
    found, other = moved(91.23, local=Local.of_cities([kazan, corrections("Омск")])).cities
    assert found.level == Effect(percent=-8.77, doubt_percent=3.0, blocks=7)
    assert (found.effects["era"], found.own_percent, found.known_heat) == (era, 10, True)
    assert other == corrections("Омск")
