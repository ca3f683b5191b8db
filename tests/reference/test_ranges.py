"""The direction and the size of P10–P90."""

from functools import cache

import pytest
from pytest import approx

from tests.reference.buildings import assessed, known_miss, measures_in, rows_of, worked_out
from tests.reference.oracle.ranges import ranges

LOW_SAVING = ("reference", "quick_wins")
CASES = [
    ("reference", "best_npv"),
    ("reference", "deep"),
    ("measured", "best_npv"),
    ("undated", "best_npv"),
    ("cool water", "best_npv"),
    ("valves with stops", "quick_wins"),
    ("underheated", "deep"),
    ("layers", "deep"),
    ("insulated later", "best_npv"),
    ("allocators", "best_npv"),
]


@cache
def found_and_expected(name, package):
    row = rows_of(assessed().packages, name, "package")[package]
    return row, ranges(worked_out(name), measures_in(row))


@pytest.mark.parametrize(("name", "package"), [LOW_SAVING, *CASES])
def test_ranges_of_heat_and_saving(name, package):
    result = rows_of(assessed().results, name)[name]
    row, expected = found_and_expected(name, package)
    heat_kwh = [result[f"heat_{p}_kwh_m2"] * result["area_m2"] for p in ("p10", "p90")]
    assert heat_kwh == approx(expected["heat_kwh"], rel=6e-3)
    # What two marches and three bins leave of a saving goes with the heat.
    assert [row["saving_p10_kwh"], row["saving_p90_kwh"]] == approx(
        expected["saving_kwh"], abs=0.01 * result["heat_kwh"]
    )
    assert row["probability_pays"] == approx(expected["probability_pays"], abs=0.02)
    assert row["shared_error_share"] == approx(expected["shared_error_share"], abs=0.02)
    if row["recommended"]:
        worth = expected["worth_measuring"]
        named = [worth[unknown] for unknown in result["measure_next"].split(";")]
        assert named == approx(sorted(worth.values(), reverse=True)[:3], abs=0.005)


@pytest.mark.parametrize(
    ("name", "package"),
    [known_miss(*LOW_SAVING, reason="Three bins put the saving's P10 9 % too low"), *CASES],
)
def test_ranges_of_payback(name, package):
    row, expected = found_and_expected(name, package)
    # The product makes 233 draws, and the oracle 10,000. The error of a low saving is in them too.
    paybacks = [row["payback_p10_years"], row["payback_p90_years"]]
    assert paybacks == approx(expected["payback_years"], rel=0.05, abs=0.01)


@pytest.mark.parametrize("name", ["2022, draughty", "2005", "fans"])
def test_three_bins_round_the_kinks_of_controls_and_heat_pumps_by_under_a_tenth(name):
    row = rows_of(assessed().packages, name, "package")["deep"]
    expected_kwh = ranges(worked_out(name), measures_in(row))["saving_kwh"]
    assert [row["saving_p10_kwh"], row["saving_p90_kwh"]] == approx(expected_kwh, rel=0.1)


def test_every_figure_lies_within_its_range():
    results, packages = assessed().results, assessed().packages
    assert results.eval("heat_p10_kwh_m2 < heat_kwh_m2 < heat_p90_kwh_m2").all()
    assert packages.eval(
        "saving_p10_kwh < saving_kwh < saving_p90_kwh or measures == 'lighting'"
    ).all()
    paying = packages.dropna(subset="payback_p90_years")
    assert paying.eval("payback_p10_years < payback_years < payback_p90_years").all()
