from dataclasses import replace

import pandas as pd
import pytest

import audit
from audit.config.settings_file import load_settings
from rules.stock.curve import cost_curve
from rules.stock.profile import Band, Count, Group, stock_profile
from rules.stock.records import StockRecorder
from tests import made_up_stock
from tests.support import FIXTURES

SETTINGS = load_settings(None)


def recorded(*windows):
    recorder = StockRecorder()
    for tables in windows:
        recorder.add(tables)
    return recorder.records()


@pytest.fixture(scope="module")
def district():
    return audit.assess(FIXTURES / "district.csv")


def test_windows_do_not_change_the_records(district):
    def window(ids):
        return {name: rows[rows["building_id"].isin(ids)] for name, rows in district.items()}

    ids = list(district.results["building_id"])
    whole, parts = recorded(district), recorded(window(ids[:4]), window([]), window(ids[4:]))
    for name in ("buildings", "packages", "works"):
        pd.testing.assert_frame_equal(getattr(whole, name), getattr(parts, name), check_dtype=False)
    assert whole.findings == parts.findings
    owners = parts.buildings["building_id"].take(parts.packages["building"])
    assert list(owners) == list(district.packages["building_id"])


def made_up_profile(**changed_results):
    return stock_profile(made_up_stock.records(**changed_results), made_up_stock.settings())


def test_the_figures_of_a_group():
    by_class = {group.key: group for group in made_up_profile().by_class}
    assert by_class["G"] == Group("G", 3, 3500, pytest.approx(1e6 / 3500), 25, pytest.approx(25.5))
    assert by_class["A"] == Group("A", 0, 0, 0, 0, 0)
    assert [name for name, group in by_class.items() if group.buildings] == ["C", "E", "F", "G"]


@pytest.mark.parametrize(
    ("column", "grouping", "ends"),
    [
        ("year_built", "by_era", [1955, 1970, 1985, 1999, 2010]),
        ("floors", "by_floors", [2, 4, 5, 9, 16]),
    ],
)
def test_bands_include_both_their_ends(column, grouping, ends):
    starts = [end + 1 for end in ends]
    bands = list(map(Band, [None, *starts], [*ends, None]))
    at_ends = getattr(made_up_profile(**{column: [*ends, None]}), grouping)
    assert [group.key for group in at_ends] == [*bands[:-1], Band(None, None)]
    at_starts = getattr(made_up_profile(**{column: [1, *starts]}), grouping)
    assert [group.key for group in at_starts] == bands
    assert [group.area_m2 for group in at_starts] == [1000, 4000, 8000, 10_000, 2000, 500]


def test_findings_count_buildings_and_keep_assumed_ones_apart():
    sixth = pytest.approx(100 / 6)
    assert made_up_profile().findings == {
        "critical": [Count("condemned", 1, sixth)],
        "warning": [
            Count("overheating", 2, pytest.approx(100 / 3)),
            Count("envelope_below_norm", 1, sixth),
        ],
        "check": [Count("overheating", 1, sixth)],
        "info": [Count("glycol_pumping", 1, sixth)],
    }


def test_the_largest_savers_are_homes_with_a_recommendation():
    profile = made_up_profile()
    assert profile.largest_savers["building_id"].tolist() == ["c", "b", "d", "a"]
    assert profile.climates == [("Казань", "Kazan"), ("Уфа", "Ufa")]


def test_fifteen_savers_are_listed():
    records = made_up_stock.records()
    many = replace(records, buildings=pd.concat([records.buildings] * 5, ignore_index=True))
    savers = stock_profile(many, made_up_stock.settings()).largest_savers
    assert savers["building_id"].tolist() == list("cccccbbbbbddddd")


def test_heat_below_the_level_tariff_is_that_of_the_packages_of_best_npv(district):
    homes = district.results[~district.results["non_residential"]]["building_id"]
    paying = district.packages[district.packages["building_id"].isin(homes)].query("npv > 0")
    best = paying.loc[paying.groupby("building_id")["npv"].idxmax()]
    curve = cost_curve(recorded(district), SETTINGS.money)
    assert curve.paying_kwh == pytest.approx(best["saving_kwh"].sum(), rel=0.01)
