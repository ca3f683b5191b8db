from dataclasses import replace

import pandas as pd
import pytest

import audit
from audit.config.settings_file import load_settings
from rules.stock.curve import cost_curve
from rules.stock.profile import Band, stock_profile
from rules.stock.records import StockRecorder
from tests.support import FIXTURES, assess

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


def test_each_grouping_holds_the_whole_stock(district):
    profile = stock_profile(recorded(district), SETTINGS)
    for groups in (profile.by_class, profile.by_era, profile.by_floors):
        assert sum(group.buildings for group in groups) == len(district.results)
        assert sum(group.heat_percent for group in groups) == pytest.approx(100)


def test_eras_include_their_ends_and_an_unknown_year_stands_apart():
    tables = assess(*({"year_built": year} for year in (1955, 1956, 1970, None)))
    profile = stock_profile(recorded(tables), SETTINGS)
    assert {group.key: group.buildings for group in profile.by_era} == {
        Band(None, 1955): 1,
        Band(1956, 1970): 2,
        Band(None, None): 1,
    }
    assert profile.quality.without_year.percent == 25


def test_curve_counts_only_what_a_dearer_package_adds(district):
    packages = pd.DataFrame(
        {"building": [0, 0, 1], "saving_kwh": [100.0, 300, 50], "cost_per_kwh": [0.02, 0.1, 0.05]}
    )
    curve = cost_curve(replace(recorded(district), packages=packages), SETTINGS.money)
    assert list(curve.saved_kwh) == [100, 150, 350]
    assert list(curve.cost_per_kwh) == pytest.approx([0.02, 0.05, (30 - 2) / 200])
    assert curve.paying_kwh == 150


def test_heat_below_the_level_tariff_is_that_of_the_packages_of_best_npv(district):
    homes = district.results[~district.results["non_residential"]]["building_id"]
    paying = district.packages[district.packages["building_id"].isin(homes)].query("npv > 0")
    best = paying.loc[paying.groupby("building_id")["npv"].idxmax()]
    curve = cost_curve(recorded(district), SETTINGS.money)
    assert curve.paying_kwh == pytest.approx(best["saving_kwh"].sum(), rel=0.01)
