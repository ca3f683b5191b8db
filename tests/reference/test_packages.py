"""Which measures a package holds, what it saves, and what a flat pays for it."""

from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

from rules.retrofit.selection import bits_of
from tests.reference.buildings import (
    ROWS,
    assert_money,
    assert_other_savings,
    assert_rooms_and_return,
    assess,
    assessed,
    heat_tolerance_kwh,
    measures_in,
    rows_of,
    scenarios_of,
    settings_with,
    worked_out,
)
from tests.reference.oracle import SETTINGS_FILE
from tests.reference.oracle.design import designed
from tests.reference.oracle.money import appraisal, monthly_payment
from tests.reference.oracle.packages import Retrofit
from tests.reference.oracle.works import ORDER

LOW_BLOCKS = [name for name, row in ROWS.items() if row["floors"] <= 3]


class AsMarched(Retrofit):
    """The oracle's choice of measures, made on the product's own seasons.

    What two marches leave can tip a close choice. The seasons are compared in the other tests.
    """

    def __init__(self, name, config=SETTINGS_FILE):
        vars(self).update(vars(worked_out(name)))
        self._scenarios = scenarios_of(ROWS[name], config)

    def year(self, names=()):
        outcome = self._scenarios.outcome(np.array([0]), np.array([bits_of(names)]))
        return SimpleNamespace(
            heat_kwh=outcome.heat_kwh.item(),
            hot_water_kwh=outcome.energy.of("hot_water").item(),
            electricity_kwh=outcome.energy.of("electricity").item(),
            t_room_min_c=outcome.t_room_min_c.item(),
            t_return_excess_k=outcome.t_return_excess_k.item(),
            scheduled_return_c=super().year().scheduled_return_c,
        )


def chosen(tables, name):
    packages = rows_of(tables.packages, name, "package")
    return {
        package: measures_in(packages[package]) if package in packages else worked_out(name).safety
        for package in ("quick_wins", "best_npv", "deep")
    }


def assert_none_is_better(retrofit, names, switches, **comfort):
    assert retrofit.can_be_built(names), names
    assert retrofit.is_sound(names, **comfort)
    assert retrofit.best_npv_near(names, switches, **comfort) == names


@pytest.mark.parametrize("name", LOW_BLOCKS)
def test_the_measures_in_each_package(name):
    packages, retrofit = chosen(assessed(), name), AsMarched(name)
    assert packages["quick_wins"] == retrofit.quick_wins()
    assert packages["deep"] == retrofit.deep()
    assert_none_is_better(retrofit, packages["best_npv"], 2 if name == "reference" else 1)


@pytest.mark.parametrize("name", LOW_BLOCKS)
def test_savings_rooms_money_and_the_loan(name):
    retrofit, flats = worked_out(name), worked_out(name).block.flats
    offered = rows_of(assessed().measures, name, "measure")
    for row in rows_of(assessed().packages, name, "package").values():
        names = measures_in(row)
        after, within_kwh = retrofit.year(names), heat_tolerance_kwh(retrofit, names)
        assert row["saving_kwh"] == approx(retrofit.saving_kwh(names), abs=within_kwh)
        assert row["heat_kwh_m2"] * retrofit.block.area_m2 == approx(after.heat_kwh, abs=within_kwh)
        assert_rooms_and_return(row, retrofit, names)
        assert row["cost"] == approx(sum(retrofit.costs(names).values()), abs=len(names))
        assert_other_savings(row, retrofit.year(), after)
        costs = {measure: offered[measure]["cost"] for measure in names}
        assert_money(row, costs, retrofit.block.heat_price)
        saved = row["saving_kwh"] + row["hot_water_saving_kwh"], row["extra_electricity_kwh"]
        ungranted = appraisal(costs, *saved, retrofit.block.heat_price, granted=False)
        assert row["programme_npv"] == approx(ungranted["npv"], abs=0.6)
        repairs = sum(offered[one]["cost"] - offered[one]["energy_cost"] for one in names)
        assert row["energy_cost"] == row["cost"] - repairs
        energy_years = row["payback_years"] * (1 - repairs / row["own_cost"])
        assert row["energy_payback_years"] == approx(energy_years, abs=0.011, nan_ok=True)
        assert row["has_safety_fixes"]
        payment = monthly_payment(row["own_cost"]) / flats
        assert row["monthly_payment_per_flat"] == approx(payment, abs=0.006 + 0.005 / flats)
        assert row["monthly_saving_per_flat"] == approx(row["yearly_saving"] / 12 / flats, abs=0.05)


def test_each_step_is_credited_with_what_it_adds():
    steps, retrofit = assessed().package_steps, worked_out("reference")
    deep = rows_of(steps[steps["package"] == "deep"], "reference", "measure")
    assert list(deep) == [measure for measure in ORDER if measure in retrofit.deep()]
    done = set()
    for measure, step in deep.items():
        within_kwh = heat_tolerance_kwh(retrofit, {measure, *done})
        assert step["saving_kwh"] == approx(retrofit.saving_kwh({measure}, done), abs=within_kwh)
        old, new = retrofit.year(done), retrofit.year({measure, *done})
        worth = appraisal(
            {measure: step["cost"]},
            step["saving_kwh"] + round(old.hot_water_kwh) - round(new.hot_water_kwh),
            new.electricity_kwh - old.electricity_kwh,
            retrofit.block.heat_price,
            {one: deep[one]["cost"] for one in done},
        )
        assert step["npv"] == approx(worth["npv"], abs=4 + 7e-3 * new.pumped_kwh)
        done.add(measure)


def test_the_recommendation_is_the_best_npv_or_else_safety_or_nothing(tmp_path):
    best = rows_of(assessed().packages, "reference", "package")["best_npv"]
    result = rows_of(assessed().results, "reference")["reference"]
    for column in ("package", "saving_kwh", "cost", "npv", "payback_years", "co2_t"):
        assert result[column] == best[column]
    cheap = {"heat_price = 104.67": "heat_price = 1.0", "kwh = 0.21": "kwh = 0.01"}
    cheap_heat = settings_with(tmp_path, cheap)
    rows = {name: ROWS[name] for name in ("reference", "valves, no bypasses")}
    assert assess(rows, cheap_heat).results["package"].tolist() == ["none", "safety"]


def test_no_package_earns_by_leaving_a_room_too_cold(tmp_path):
    strict = settings_with(tmp_path, {"t_room_min_c = 18.0": "t_room_min_c = 22.0"})
    # Today one is below that limit and may not get colder; the others may fall as far as the limit.
    rows = {name: ROWS[name] for name in ("southern", "2005", "insulated later")}
    tables = assess(rows, strict)
    for name in rows:
        packages, retrofit = chosen(tables, name), AsMarched(name, strict)
        assert not AsMarched(name).is_warm(chosen(assessed(), name)["best_npv"], least_c=22.0), name
        assert packages["quick_wins"] == retrofit.quick_wins(least_c=22.0)
        assert_none_is_better(retrofit, packages["best_npv"], 1, least_c=22.0)


def test_new_risers_and_heat_recovery_join_where_they_pay(tmp_path):
    cheap = {"unit = 250.0": "unit = 30.0", "fixed = 800000.0, unit = 19.0": "fixed = 0, unit = 1"}
    # A recuperator brings the whole norm, so it pays where the flats get that much already.
    aired = ROWS["reference"] | {"ventilation": "exhaust"}
    tables = assess({"reference": aired}, settings_with(tmp_path, cheap))
    packages = chosen(tables, "reference")
    replaced = Retrofit(designed(aired)).deep() - {"trv", "residual_stop", "allocators"}
    assert packages["deep"] - {"allocators"} == replaced | {"two_pipe", "recuperator"}
    assert packages["best_npv"] >= {"two_pipe", "recuperator"}
    # The range of the payback lies evenly about it only if it counts the fans too.
    deep = rows_of(tables.packages, "reference", "package")["deep"]
    middle_years = (deep["payback_p10_years"] * deep["payback_p90_years"]) ** 0.5
    assert middle_years == approx(deep["payback_years"], rel=0.04)


def test_new_risers_take_allocators(tmp_path):
    cheap = settings_with(tmp_path, {"unit = 250.0": "unit = 10.0"})
    row = ROWS["reference"]
    best = rows_of(assess({"a": row}, cheap).packages, "a", "package")["best_npv"]
    both = measures_in(best) - {"trv", "residual_stop"} | {"two_pipe", "allocators"}
    packages = assess({"a": row | {"chosen_measures": ";".join(both)}}, cheap).packages
    assert best["npv"] >= rows_of(packages, "a", "package")["chosen"]["npv"]


def test_a_loan_without_interest_is_paid_in_equal_parts(tmp_path):
    free = settings_with(tmp_path, {"loan_rate_percent = 6.0": "loan_rate_percent = 0.0"})
    packages = assess({"measured": ROWS["measured"]}, free).packages
    assert packages["monthly_payment_per_flat"].tolist() == approx(
        (packages["own_cost"] / (12 * 12) / 18).tolist(), abs=0.006
    )


@pytest.mark.parametrize(
    ("name", "asked", "built"),
    [
        ("reference", "walls;windows", {"walls", "windows"}),
        ("reference", "trv;two_pipe;allocators", {"two_pipe", "allocators"}),
        ("reference", "allocators;exhaust_heat_pump", {"allocators", "exhaust_heat_pump"}),
        ("valves, no bypasses", "trv;roof", {"roof"}),
    ],
)
def test_the_clients_package_is_what_was_asked_for_and_no_more(name, asked, built):
    tables, retrofit = assess({name: ROWS[name] | {"chosen_measures": asked}}), worked_out(name)
    row = rows_of(tables.packages, name, "package")["chosen"]
    assert measures_in(row) == built
    assert row["has_safety_fixes"] == (retrofit.safety <= built)
    within_kwh = heat_tolerance_kwh(retrofit, built)
    assert row["saving_kwh"] == approx(retrofit.saving_kwh(built), abs=within_kwh)
    assert_other_savings(row, retrofit.year(), retrofit.year(built))
    assert_money(row, {measure: round(cost) for measure, cost in retrofit.costs(built).items()})


def test_fresh_air_leaves_no_room_too_cold(tmp_path):
    row = ROWS["five floors, 1958"] | {"air_changes_per_h": 0.3}
    tables = assess({"stuffy": row}, settings_with(tmp_path, {"[[0, 0.84]": "[[0, 0.8]"}))
    assert tables.results["t_room_min_c"].item() > 18
    assert rows_of(tables.packages, "stuffy", "package")["quick_wins"]["t_room_min_c"] >= 18
