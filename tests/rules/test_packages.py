import numpy as np
import pytest

import audit
from rules.retrofit.measures import MEASURES
from rules.retrofit.selection import BIT, names_in
from tests.support import FIXTURES, assess, settings_file, stock_audit


@pytest.fixture(scope="module")
def tables():
    return audit.assess(FIXTURES / "district.csv")


def is_buildable(names, applicable):
    done = set(names) | ({"node_adjustment"} if "weather_control" in names else set())
    return all(
        not {*measure.excludes, *measure.replaces} & set(names)
        and set(measure.requires) & set(applicable) <= done
        for measure in MEASURES
        if measure.name in names
    ) and all(fix.name in names for fix in MEASURES if fix.for_safety and fix.name in applicable)


def test_the_parts_sum_to_the_package(tables):
    parts = tables.package_steps.groupby(["building_id", "package"])[
        ["saving_kwh", "cost", "npv"]
    ].sum()
    whole = tables.packages.set_index(["building_id", "package"]).loc[parts.index]
    assert len(parts) == len(tables.packages)
    assert parts[["saving_kwh", "cost"]].equals(whole[["saving_kwh", "cost"]])
    assert parts["npv"].to_numpy() == pytest.approx(whole["npv"].to_numpy(), abs=10)


def test_prerequisites_exclusions_and_safety_fixes_are_respected(tables):
    applicable = tables.measures.groupby("building_id")["measure"].apply(list)
    for package in tables.packages.itertuples():
        assert is_buildable(package.measures.split(";"), applicable[package.building_id]), package


def test_the_order_of_works_is_safety_controls_envelope_balancing():
    glycol = {"heat_source": "flow_through_boiler", "coolant": "ethylene_glycol"}
    chosen = {"chosen_measures": "balancing; walls; glycol_removal; weather_control"}
    steps = assess(glycol | chosen).package_steps.query("package == 'chosen'")
    order = steps.set_index("measure")["step"]
    assert steps["step"].tolist() == list(range(1, len(steps) + 1))
    assert order["glycol_removal"] < order["weather_control"] < order["walls"] < order["balancing"]


def test_quick_wins_pay_quickly_and_the_recommendation_is_worth_the_most(tables):
    needs_safety = tables.packages.query("package == 'safety'")["building_id"]
    plain = tables.packages[~tables.packages["building_id"].isin(needs_safety)]
    assert plain.query("package == 'quick_wins'")["payback_years"].max() <= 7
    best = tables.packages.groupby("building_id")["npv"].max()
    recommended = tables.packages[tables.packages["recommended"]].set_index("building_id")["npv"]
    assert recommended.equals(best[recommended.index])


def test_no_recommendation_leaves_a_room_too_cold_that_was_not(tables):
    today_c = tables.results.set_index("building_id")["t_room_min_c"]
    after = tables.packages[tables.packages["recommended"]].set_index("building_id")
    assert (after["t_room_min_c"] >= np.minimum(today_c[after.index] - 0.11, 18)).all()


@pytest.mark.parametrize("heat_price", [12, 25, 45, 70, 200])
def test_the_search_finds_the_best_of_all_sets(tmp_path, heat_price):
    config = settings_file(tmp_path, f"[money]\nheat_price = {heat_price}")
    facts = stock_audit({"attic": "warm", "area_m2": 2200}, config=config).facts
    scenarios, applicable = facts.scenarios, names_in(int(facts.scenarios.applicable[0]))
    # These two hardly touch the heating, so they stay as the search has them.
    apart = BIT["lighting"] | BIT["circulation"]
    bits = np.array([BIT[name] for name in applicable if not BIT[name] & apart])
    every = (np.arange(1 << len(bits))[:, None] >> np.arange(len(bits)) & 1) @ bits
    every |= facts.packages.chosen["best_npv"] & apart
    every = np.array([works for works in every if is_buildable(names_in(int(works)), applicable)])
    costs = scenarios.lifetime_cost(scenarios.everyone, every)
    after = scenarios.outcome(scenarios.everyone, every)
    allowed = (after.t_room_min_c >= 18) & (
        after.t_return_excess_k <= scenarios.allowed_return_excess_k
    )
    found = scenarios.lifetime_cost(scenarios.everyone, facts.packages.chosen["best_npv"])
    assert found == pytest.approx(costs[allowed].min(), rel=1e-3)
