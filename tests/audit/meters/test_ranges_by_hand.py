"""The ranges of a model whose heat is the estimate times exp(slopes · shift)."""

from dataclasses import replace
from statistics import NormalDist
from types import SimpleNamespace

import numpy as np
import pytest

from audit.meters import ranges
from audit.meters.prior import prior_of
from audit.meters.unknowns import UNKNOWNS, Unknowns
from rules.retrofit.selection import BIT
from tests.audit.meters.made_up import corrections, estimated

SIDES = 1.28155 * np.array([-1, 1])
CONTROL, FIRST = BIT["weather_control"], np.array([0])


def by_unknown(**values):
    return np.array([values.get(name, 0.0) for name in UNKNOWNS])


class Straight(Unknowns):
    """Its rough runs are a tenth too high, which the ranges have to scale away."""

    def heat_kwh(self, scenarios, building, chosen, shift, rough=False):
        slopes = self.slopes[:, None] + self.with_works[:, None] * (chosen != 0)
        heat_kwh = scenarios.outcome(building, chosen).heat_kwh
        return 1.1 * heat_kwh * np.exp((slopes * shift).sum(axis=0))


@pytest.fixture(scope="module")
def scenarios():
    shared = {"wall": 0.5, "air": 0.25}
    return estimated({}, config={"typology": {"shared": shared, "spread": {"cost": 1e-9}}})


def saving_kwh(scenarios, chosen=CONTROL):
    return -np.diff(scenarios.outcome(np.zeros(2, int), np.array([0, chosen])).heat_kwh)[0]


def ranges_of(scenarios, slopes, with_works=None, **posterior):
    unknowns = Straight(scenarios.cohort, scenarios.settings)
    unknowns.slopes, unknowns.with_works = by_unknown(**slopes), by_unknown(**with_works or {})
    sets = {"none": 0, "control": CONTROL, "again": CONTROL, "roof": BIT["roof"]}
    chosen = {name: np.array([bits]) for name, bits in sets.items()}
    packages = SimpleNamespace(chosen=chosen, shown=["control"])
    prior = replace(prior_of(scenarios, unknowns), **posterior)
    return ranges.ranges_of(scenarios, scenarios, packages, unknowns, prior)


def deciles(result, figure="saving_{}_kwh"):
    return np.concatenate([getattr(result, figure.format(side)) for side in ("p10", "p90")])


def test_independent_errors_add_as_squares_in_the_heat_and_in_each_saving(scenarios):
    found = ranges_of(scenarios, {"wall": 0.03, "air": 0.04})
    factors = np.exp(0.05 * SIDES)
    assert deciles(found, "heat_{}_kwh") == pytest.approx(
        scenarios.cohort.today.heat_kwh * factors, rel=1e-3
    )
    for name, chosen in (("control", CONTROL), ("again", CONTROL), ("roof", BIT["roof"])):
        expected_kwh = saving_kwh(scenarios, chosen) * factors
        assert deciles(found.packages[name]) == pytest.approx(expected_kwh, rel=1e-3)
    assert not np.any(list(vars(found.packages["none"]).values()))


def test_the_shared_part_is_each_unknowns_share_of_the_variance_times_its_own(scenarios):
    found = ranges_of(scenarios, {"wall": 0.003, "air": 0.004})
    expected = (0.5 * 9 + 0.25 * 16) / 25
    assert found.heat_shared_error_share == pytest.approx(expected, rel=0.005)
    assert found.packages["control"].shared_error_share == pytest.approx(expected, rel=0.005)


def test_a_narrower_posterior_narrows_the_ranges_in_proportion(scenarios):
    found = ranges_of(scenarios, {"wall": 0.2}, directions=0.25 * np.eye(len(UNKNOWNS))[..., None])
    factors = np.exp(0.05 * SIDES)
    assert deciles(found, "heat_{}_kwh") == pytest.approx(
        scenarios.cohort.today.heat_kwh * factors, rel=1e-3
    )
    found_kwh = deciles(found.packages["control"])
    assert found_kwh == pytest.approx(saving_kwh(scenarios) * factors, rel=1e-3)


def test_what_to_measure_goes_by_its_shares_of_the_heat_and_of_the_saving_together(scenarios):
    # The supply has no part in today's heat, and nearly all in the saving's variance.
    found = ranges_of(scenarios, {"wall": 0.03, "air": 0.04, "gains": -0.02}, {"supply": 0.2})
    assert found.measure_next[:, 0].tolist() == ["supply", "air", "wall"]


def test_a_state_that_saves_half_as_much_has_half_the_doubt_and_its_share_of_the_draws(scenarios):
    shift = np.zeros((4, len(UNKNOWNS), 1))
    shift[1, :, 0] = by_unknown(wall=np.log(0.5) / 0.02)
    probability = np.array([[0.5], [0.5], [0], [0]])
    found = ranges_of(scenarios, {"wall": 0.02}, shift=shift, probability=probability)
    full_kwh, by_state = saving_kwh(scenarios), found.saving_by_state_kwh
    assert by_state["as_built"] == pytest.approx(full_kwh)
    assert by_state["other_area"] == pytest.approx(full_kwh / 2)
    # P10 of all the draws is P20 of the lower half of them.
    expected_kwh = full_kwh * np.array([0.5, 1]) * np.exp(0.02 * 0.8416 * np.array([-1, 1]))
    assert deciles(found.packages["control"]) == pytest.approx(expected_kwh, rel=0.004)


@pytest.mark.parametrize(("chance", "saves"), [(0.021, False), (0.019, True)])
def test_a_state_is_run_from_a_probability_of_2_percent(scenarios, chance, saves):
    found = ranges_of(scenarios, {}, probability=np.array([[1 - chance], [0], [chance], [0]]))
    assert found.saving_by_state_kwh["controlled"] == pytest.approx(
        saves * saving_kwh(scenarios), abs=1
    )


@pytest.mark.parametrize(("area_doubt", "times"), [(1e-6, 1), (1, 2)])
def test_the_payback_follows_the_saving_and_doubtful_quantities_at_most_double_its_range(
    scenarios, area_doubt, times
):
    directions = np.diag(1 + by_unknown(heated_area=area_doubt - 1))[..., None]
    roof = ranges_of(scenarios, {"wall": 0.01}, directions=directions).packages["roof"]
    bill_range = np.ptp(deciles(roof)) * scenarios.heat_price_kwh[0]
    cost = scenarios.costs.own(FIRST, np.array([BIT["roof"]]))[0]
    assert np.ptp(cost / deciles(roof, "payback_{}_years")) == pytest.approx(
        times * bill_range, rel=0.001
    )


def test_a_packages_cost_moves_with_the_quantity_of_each_measure_by_its_share(scenarios):
    unknowns = Unknowns(scenarios.cohort, scenarios.settings)
    changes = unknowns.log_changes(np.eye(len(UNKNOWNS))[..., None], FIRST)
    slopes = ranges._cost_slopes(scenarios, FIRST, np.array([BIT["walls"] | BIT["roof"]]), changes)
    walls, roof = (scenarios.scopes[name].cost[0] for name in ("walls", "roof"))
    # Both areas are stepped downwards.
    expected = by_unknown(
        heated_area=1 - np.exp(-0.1), geometry=(1 - np.exp(-0.21)) * walls / (walls + roof)
    )
    assert slopes[:, 0] == pytest.approx(expected)


def test_each_row_of_draws_is_standard_normal_and_unrelated_to_the_others():
    draws = ranges._draws(3)
    shares = np.vectorize(NormalDist().cdf)(np.sort(draws))
    assert np.diff(shares) == pytest.approx(1 / draws.shape[1])
    assert draws.mean(axis=1) == pytest.approx(0, abs=1e-9)
    assert np.corrcoef(draws) == pytest.approx(np.eye(3), abs=0.08)


def test_a_tenth_of_the_draws_lie_beyond_each_decile_and_a_payback_that_never_comes_is_last():
    values = np.tile(np.arange(233.0), (3, 1))
    values[1, :23] = values[2, :24] = np.nan
    p10, p90 = ranges._deciles(values)
    assert p10.tolist() == [23, 46, 47]
    assert p90 == pytest.approx([209, 232, np.nan], nan_ok=True)


def test_an_end_on_the_wrong_side_of_the_centre_gives_no_deviation_there():
    centre, low, high = np.array([[100.0, 100], [110, 60], [150, 90]])
    found_kwh = ranges._deviations_kwh(centre, low, high, np.r_[SIDES, SIDES / 2])
    assert found_kwh == pytest.approx(np.array([[0, 50, 0, 25], [-40, 0, -20, 0]]), abs=1e-3)


def test_a_level_from_no_block_is_as_doubtful_as_from_one_and_an_unset_one_has_no_bound():
    scenarios = estimated({}, {"city": "Омск"}, local=corrections(own_percent=12.0))
    assert ranges._level_doubt(scenarios) == pytest.approx([0.13, np.inf])
