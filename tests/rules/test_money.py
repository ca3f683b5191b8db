import numpy as np
import pytest

from audit.config.settings_file import load_settings
from rules.energy import USES, Energy
from rules.retrofit import money
from rules.settings import Cost

PRICES = load_settings().money.model_copy(
    update={
        "heat_price": 100.0,
        "heat_price_unit": "MWh",
        "electricity_price_kwh": 0.2,
        "discount_rate_percent": 5.0,
        "price_growth_percent": 0.0,
        "horizon_years": 20,
    }
)
LASTING = Cost(unit=1, lifetime_years=20, upkeep_percent=0)


def appraise(saving_kwh=10_000.0, electricity_kwh=0.0, cost=LASTING, **prices):
    """A measure that costs 5,000."""
    prices = PRICES.model_copy(update=prices)
    outlay = 5000 * money.outlay_schedule(cost, prices, prices.grant_share)[:, None]
    upkeep = np.array([50 * cost.upkeep_percent])
    saved = {"space_heating": saving_kwh, "fans": -electricity_kwh}
    energy = Energy(np.array([[saved.get(use, 0.0)] for use, _ in USES]))
    return money.appraise(energy, outlay, upkeep, prices, prices.heat_price_kwh)


def annuity(rate, years):
    return (1 - (1 + rate) ** -years) / rate


def test_a_level_saving_against_the_annuity_formulas():
    result = appraise()
    assert result.payback_years == pytest.approx(5)
    assert result.npv == pytest.approx(1000 * annuity(0.05, 20) - 5000)
    assert result.discounted_payback_years == pytest.approx(
        -np.log(1 - 0.25) / np.log(1.05), abs=0.01
    )
    assert 1000 * annuity(result.irr_percent / 100, 20) == pytest.approx(5000, rel=1e-5)
    assert result.cost_per_kwh == pytest.approx(5000 / annuity(0.05, 20) / 10_000)
    assert result.break_even_kwh == pytest.approx(5000 / annuity(0.05, 20) / 10_000)


def test_price_growth_against_the_growing_annuity():
    expected = 1000 * (1 - (1.02 / 1.05) ** 20) / (0.05 - 0.02) - 5000
    assert appraise(price_growth_percent=2.0).npv == pytest.approx(expected)


def test_renewals_upkeep_and_the_life_that_is_left():
    result = appraise(cost=Cost(unit=1, lifetime_years=8, upkeep_percent=2))
    renewals = 5000 * (1.05**-8 + 1.05**-16 - 0.5 * 1.05**-20)
    assert result.npv == pytest.approx(900 * annuity(0.05, 20) - 5000 - renewals)
    assert result.payback_years == pytest.approx(5000 / 900)


def test_a_grant_cuts_the_first_cost_only():
    cost = Cost(unit=1, lifetime_years=10, upkeep_percent=0)
    granted = appraise(cost=cost, grant_share=0.4)
    assert granted.npv - appraise(cost=cost).npv == pytest.approx(2000)
    assert granted.payback_years == pytest.approx(3)


def test_fans_count_against_money_and_carbon():
    result = appraise(electricity_kwh=1000.0, heat_co2_kg_kwh=0.2, electricity_co2_kg_kwh=0.5)
    assert result.yearly_saving == pytest.approx(1000 - 200)
    assert result.co2_t == pytest.approx(2.0 - 0.5)


def test_what_saves_nothing_never_pays():
    result = appraise(saving_kwh=-100.0)
    missing = (
        result.payback_years,
        result.discounted_payback_years,
        result.irr_percent,
        result.cost_per_kwh,
    )
    assert np.isnan(missing).all()
    assert result.npv < -5000


def test_a_losing_investment_has_a_negative_rate():
    rate = appraise(saving_kwh=2000.0).irr_percent / 100
    assert rate < 0
    assert 200 * annuity(rate, 20) == pytest.approx(5000, rel=1e-5)


@pytest.mark.parametrize("rate_percent", [0.0, 6.0])
def test_the_monthly_payment_clears_the_loan(rate_percent):
    prices = PRICES.model_copy(update={"loan_rate_percent": rate_percent, "loan_years": 10})
    owed, payment = 100_000.0, money.monthly_payment(100_000.0, prices)
    for _ in range(120):
        owed = owed * (1 + rate_percent / 1200) - payment
    assert owed == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(
    ("price", "unit"), [(116.3, "Gcal"), (100, "MWh"), (100 / 3.6, "GJ"), (0.1, "kWh")]
)
def test_tariff_units(price, unit):
    prices = PRICES.model_copy(update={"heat_price": price, "heat_price_unit": unit})
    assert prices.heat_price_kwh == pytest.approx(0.1)


def test_the_life_that_is_left_counts_in_npv_but_pays_nothing_back():
    result = appraise(horizon_years=2)
    assert result.npv == pytest.approx(1000 * annuity(0.05, 2) - 5000 + 4500 / 1.05**2)
    assert np.isnan(result.discounted_payback_years)


def test_the_discounted_payback_counts_parts_of_a_year_in_the_first_year_too():
    flows = np.array([[-30.0, 120, 120], [-150, 100, 100], [0, 10, 10], [-300, 100, 100]]).T
    assert money.discounted_payback_years(flows) == pytest.approx(
        [0.25, 1.5, 0, np.nan], nan_ok=True
    )
