import pytest
from pytest import approx

from audit.config.settings_file import load_settings
from rules.stock.totals import StockTotals
from tests import made_up_stock


def totals_of(*batches):
    totals = StockTotals()
    for rows in batches:
        totals.add(rows)
    return totals


def test_the_sums_of_two_batches():
    rows = made_up_stock.results()
    totals = totals_of(rows[:2], rows[2:])
    assert (totals.buildings, totals.calibrated, totals.recommended) == (6, 2, 5)
    assert (totals.condemned, totals.non_residential, totals.found_renovated) == (1, 1, 0)
    assert (totals.area_m2, totals.heat_kwh) == (25_500, 4e6)
    assert (totals.heat_cost, totals.bill) == approx((200e3, 240e3))
    assert (totals.cost, totals.saving_kwh, totals.npv) == (160e3, 715e3, 620e3)
    assert (totals.co2_t, totals.saving_percent) == approx((143, 17.875))
    assert totals.heat_kwh_m2 == approx(4e6 / 25_500)
    assert totals.by_class == {"G": 3, "F": 1, "E": 1, "C": 1}
    assert totals.heat_kwh_by_country == {"ru": 4e6}
    expected_kwh = made_up_stock.range_of_sum([5e3, 200e3, 240e3, 20e3, 250e3])
    assert [totals.saving_p10_kwh, totals.saving_p90_kwh] == approx(expected_kwh, abs=1)
    # The errors of today's heat are wholly shared.
    assert (totals.heat_p10_kwh, totals.heat_p90_kwh) == approx((3.6e6, 4.8e6))


def test_an_empty_stock_has_zeros():
    totals, settings = StockTotals(), made_up_stock.settings()
    assert (totals.heat_kwh_m2, totals.saving_percent, totals.npv, totals.far_above) == (0, 0, 0, 0)
    assert totals.settings_for(settings).money == settings.money


@pytest.mark.parametrize(
    ("ratio", "below", "above"), [(0.79, 2, 0), (0.81, 0, 0), (1.24, 0, 0), (1.26, 0, 2)]
)
def test_meters_a_quarter_off_the_defaults_are_far(ratio, below, above):
    rows = made_up_stock.results()
    totals = totals_of(rows.assign(default_heat_kwh=rows["heat_kwh"] / ratio))
    assert (totals.far_below, totals.far_above) == (below, above)


def test_works_found_done_are_counted_by_building():
    rows = made_up_stock.results().assign(works_found_done=["walls;roof", "trv", "", "", "", ""])
    assert totals_of(rows).found_renovated == 2


def test_a_mixed_stock_has_its_commonest_countrys_settings_with_mean_prices():
    own = {"ru": {"money": {"heat_co2_kg_kwh": 0.3}}, "ee": {"money": {"heat_co2_kg_kwh": 0.1}}}
    money = {"heat_price": 100.0, "heat_price_unit": "Gcal"}
    settings = load_settings({"money": money, "countries": own})
    # The two Russian buildings use 2.2 of the 4 GWh.
    rows = made_up_stock.results().assign(country=["ee", "ee", "ru", "ru", "ee", "ee"])
    totals = totals_of(rows)
    local = totals.settings_for(settings)
    assert local.norms.class_scheme.code == "ee_2025"
    assert local.money.heat_co2_kg_kwh == approx((2.2 * 0.3 + 1.8 * 0.1) / 4)
    assert local.money.heat_price == approx(0.05 * 1163)
    assert " ".join(totals.classes(settings)) == "A++ A+ A B C D E F G H"


@pytest.mark.parametrize(("factor", "tariff"), [(1.0008, 50.0), (1.0012, 50.06)])
def test_a_mean_tariff_within_a_thousandth_is_the_settings_own(factor, tariff):
    rows = made_up_stock.results()
    totals = totals_of(rows.assign(heat_cost=rows["heat_cost"] * factor))
    assert totals.settings_for(made_up_stock.settings()).money.heat_price == tariff
