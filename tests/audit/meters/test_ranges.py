import numpy as np
import pandas as pd
import pytest

from audit.meters.ranges import (
    _deciles,
    _deviations_kwh,
    _drawn_states,
    _draws,
    _to_measure_next,
    _variance_shares,
)
from audit.meters.states import StatePosterior
from audit.meters.unknowns import UNKNOWNS, Unknowns
from rules.local import Effect, Local
from rules.stock.saving_range import SavingRange
from tests.audit.meters.made_up import alone, readings
from tests.audit.test_estimate import ENVELOPE
from tests.support import ILLUSTRATIVE, assess, settings_file, stock_audit


@pytest.mark.parametrize(
    ("changes", "config"),
    [
        ({}, ILLUSTRATIVE),
        ({"control": "weather_trv"}, ILLUSTRATIVE),
        (
            {"control": "weather_trv"},
            None,
        ),
    ],
)
def test_ranges_agree_with_running_the_whole_model_for_every_draw(changes, config):
    audit, draws = stock_audit(changes, config=config), 4000
    scenarios, unknowns = audit.facts.scenarios, Unknowns(audit.facts.cohort, audit.facts.settings)
    shift = np.random.default_rng(0).standard_normal((len(UNKNOWNS), draws))
    building = np.zeros(draws, dtype=np.intp)

    def drawn_kwh(bits):
        return scenarios.adjusted_heat_kwh(
            building,
            building + bits,
            lambda blocks, runs: unknowns.shifted(blocks, building[runs], shift[:, runs]),
        )

    today_kwh = drawn_kwh(0)
    ours_kwh = [3500 * audit.buildings[f"heat_p{decile}_kwh_m2"][0] for decile in (10, 90)]
    assert ours_kwh == pytest.approx(np.percentile(today_kwh, [10, 90]), rel=0.07)
    for row, package in enumerate(audit.packages["package"]):
        saving_kwh = today_kwh - drawn_kwh(audit.facts.packages.chosen[package][0])
        for decile, share_of_heat in ((10, 0.04), (90, 0.1)):
            assert audit.packages[f"saving_p{decile}_kwh"][row] == pytest.approx(
                np.percentile(saving_kwh, decile), abs=share_of_heat * today_kwh.mean()
            )


def test_what_is_given_narrows_the_range_and_is_not_asked_for_again():
    known = ENVELOPE | {"internal_gains_w_m2": 6, "solar_gains_kwh_m2": 12}
    results = assess({}, known, {"year_built": None}).results
    estimated, given, undated = (results["heat_p90_kwh_m2"] / results["heat_p10_kwh_m2"]).tolist()
    assert 1 < given < estimated < undated
    assert "heated_area" in results["measure_next"][0].split(";")
    asked = results["measure_next"][1].split(";")
    assert len(asked) == 3
    assert set(asked) <= {"radiators", "supply", "mild_supply", "mains", "residents"}


def test_each_estimate_lies_inside_its_range():
    for package in assess({}).packages.itertuples():
        assert package.saving_p10_kwh < package.saving_kwh < package.saving_p90_kwh
        assert package.payback_p10_years < package.payback_years < package.payback_p90_years


def test_the_seed_alone_decides_the_draws(tmp_path):
    first, again = assess({}).results, assess({}).results
    other = assess({}, config=settings_file(tmp_path, "[uncertainty]\nseed = 2")).results
    assert first.equals(again)
    assert not other["payback_p10_years"].equals(first["payback_p10_years"])
    assert other["payback_p10_years"][0] == pytest.approx(first["payback_p10_years"][0], rel=0.04)


def test_a_total_adds_shared_errors_and_lets_the_blocks_own_cancel():
    random, share = np.random.default_rng(0), np.linspace(0.1, 0.7, 50)
    saving_kwh = random.uniform(1e5, 4e5, 50)
    errors = np.sqrt(share) * random.normal(size=(20_000, 1))
    errors += np.sqrt(1 - share) * random.normal(size=(20_000, 50))
    drawn_kwh = (saving_kwh * (1 + 0.2 * errors)).sum(axis=1)
    table = pd.DataFrame({"saving_kwh": saving_kwh, "shared_error_share": share})
    table["saving_p10_kwh"], table["saving_p90_kwh"] = np.outer([0.7437, 1.2563], saving_kwh)
    total = SavingRange().add(table[:20]).add(table[20:])
    assert total.deciles_kwh == pytest.approx(np.percentile(drawn_kwh, [10, 90]), rel=0.005)


def test_the_shared_part_of_an_error_is_as_set_and_a_meter_makes_it_smaller():
    config = {"typology": {"shared": dict.fromkeys(UNKNOWNS, 0.3)}}
    unmetered, metered = (
        alone(meters, config=config).packages.loc["deep", "shared_error_share"]
        for meters in (None, readings())
    )
    assert unmetered == pytest.approx(0.3)
    assert 0 < metered < 0.29


def sure_but_for(**spreads):
    spread = dict.fromkeys(UNKNOWNS.keys() - {"level"}, 1e-6) | spreads
    return {"typology": {"spread": spread, "evidence": {"level_spread": {"meters": 1e-6}}}}


def test_with_a_sure_saving_the_payback_is_as_uncertain_as_the_cost():
    config = sure_but_for()
    control = alone(None, {"chosen_measures": "weather_control"}, config=config).packages
    cost, net_saving = control.loc["chosen", ["cost", "yearly_saving"]]
    factors = np.exp(0.15 * np.array([-1.2816, 1.2816]))
    # Upkeep is 2 % of whatever the works turn out to cost.
    expected = cost * factors / (net_saving - 0.02 * cost * (factors - 1))
    found = control.loc["chosen", ["payback_p10_years", "payback_p90_years"]]
    assert found.tolist() == pytest.approx(expected, rel=0.005)


def test_the_draws_are_shared_out_among_the_states_by_their_probability():
    probability = np.array([[0.5, 0.0, 0.2, 0.3], [0.0, 0.1, 0.0, 0.9]]).T
    states = _drawn_states(StatePosterior(probability, None, None, None, None), _draws(1)[2])
    for drawn, expected in zip(states, probability.T, strict=True):
        assert np.bincount(drawn, minlength=4) == pytest.approx(len(drawn) * expected, abs=1)


def test_what_an_unknown_is_worth_measuring_is_its_squared_correlation_with_the_figure():
    random = np.random.default_rng(0)
    directions, slopes = random.normal(size=(3, 3)), random.normal(size=3)
    draws = random.normal(size=(3, 50_000))
    expected = np.corrcoef(slopes @ draws, directions @ draws)[0, 1:] ** 2
    shares = _variance_shares(slopes[:, None], directions[..., None])
    assert shares[:, 0] == pytest.approx(expected, abs=0.01)


def test_more_wall_saves_more_and_costs_more_so_its_payback_varies_by_the_difference():
    changes = {"chosen_measures": "walls", "control": "weather_trv", "air_changes_per_h": 0.8}
    walls = alone(None, changes, config=sure_but_for(cost=1e-6, geometry=0.2)).packages.loc[
        "chosen"
    ]
    saving_ratio = (walls["saving_kwh"] / walls["saving_p10_kwh"]) ** 2
    assert walls["payback_p90_years"] / walls["payback_p10_years"] == pytest.approx(
        saving_ratio / np.exp(2.563 * 0.2), rel=0.02
    )


@pytest.mark.parametrize("measure", ["air_inlets", "circulation"])
def test_works_that_raise_the_heat_have_a_range_about_that_rise(measure):
    package = alone(None, {"chosen_measures": measure}).packages.loc["chosen"]
    assert package["saving_p10_kwh"] < package["saving_kwh"] < min(package["saving_p90_kwh"], 0)


def test_the_draws_go_through_both_deciles_whichever_is_the_higher():
    centre, low, high = np.array([[100.0, 100, 100], [70, 150, 110], [150, 70, 150]])
    p10, p90 = _deciles(centre[:, None] + _deviations_kwh(centre, low, high, _draws(1)[0]))
    assert p10 == pytest.approx([70, 70, 100], abs=0.2)
    assert p90 == pytest.approx([150] * 3, abs=0.3)


def test_the_three_most_telling_unknowns_that_can_be_measured_are_named():
    worth, can_be_measured = np.zeros((2, len(UNKNOWNS), 2))
    worth[:5] = np.array([[0.1], [0.9], [0.3], [0.5], [0.2]])
    can_be_measured[[0, 2, 3, 4], 0] = can_be_measured[0, 1] = 1
    assert _to_measure_next(worth, can_be_measured > 0).T.tolist() == [
        ["window", "wall", "roof_and_floor"],
        ["heated_area", "", ""],
    ]


@pytest.mark.parametrize(("known_heat", "doubt"), [(True, 0.03), (False, np.hypot(0.2 / 4, 0.05))])
def test_a_city_whose_level_is_set_shares_only_the_doubt_of_that_level(known_heat, doubt):
    effects = {"stock": {"all": Effect(percent=0.0, doubt_percent=3.0, blocks=16)}}
    local = Local(
        format=2,
        city="Казань",
        model_digest="",
        own_percent=20.0,
        effects=effects,
        known_heat=known_heat,
    )
    found = alone(None, local=local)
    shared_deviation = found.heat_shared_error_share**0.5 * found.width / 2.563
    assert shared_deviation == pytest.approx(doubt, rel=0.01)


def test_with_a_sure_saving_works_pay_as_often_as_their_cost_is_low_enough():
    def package(price):
        config = sure_but_for() | {"money": {"heat_price": price}}
        return alone(None, {"chosen_measures": "walls"}, config=config).packages.loc["chosen"]

    # The NPV is linear in the tariff. At this one, the cost may be one deviation higher.
    low, high = package(50.0)["npv"], package(100.0)["npv"]
    price = 50 * np.exp(0.15) * (high - 2 * low) / (high - low)
    assert package(float(price))["probability_pays"] == pytest.approx(0.841, abs=0.01)
