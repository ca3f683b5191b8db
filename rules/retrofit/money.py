"""What a saving is worth. Every function takes arrays, and a cash flow has its years first."""

from dataclasses import dataclass

import numpy as np

from physics.arrays import Array
from physics.blocks import add_up
from rules.energy import Energy
from rules.settings import Cost, Money

MONTHS = 12
_IRR_RANGE = (-0.5, 50.0)
_IRR_HALVINGS = 26


@dataclass(frozen=True)
class Appraisal:
    """The figures of an investment. A payback or a rate that does not exist is NaN."""

    yearly_saving: Array
    payback_years: Array
    discounted_payback_years: Array
    npv: Array
    # The heat price for a kWh at which the NPV is zero.
    break_even_kwh: Array
    irr_percent: Array
    cost_per_kwh: Array
    co2_t: Array
    cash_flow: Array


def outlay_schedule(cost: Cost, money: Money, grant_share: float) -> Array:
    """Return what the owners pay in each year, for each unit of first cost.

    They renew the measure, without a grant, when its life ends. At the horizon they are credited
    with its residual value: what they paid for the share of its life that is left.
    """
    horizon = money.horizon_years
    outlay = np.full(horizon + 1, cost.upkeep_percent / 100)
    outlay[0] = 1 - grant_share
    outlay[cost.lifetime_years : horizon : cost.lifetime_years] += 1
    last_paid = outlay[0] if cost.lifetime_years >= horizon else 1
    years_left = -horizon % cost.lifetime_years
    outlay[horizon] -= last_paid * years_left / cost.lifetime_years
    return outlay


def discount_factors(money: Money) -> Array:
    """Return the present value of 1 that is paid in each year, from year 0 to the horizon."""
    return (1 + money.discount_rate_percent / 100) ** -np.arange(money.horizon_years + 1.0)


def price_index(money: Money) -> Array:
    """Return each year's energy prices over today's. Year 0 has 0, as savings begin in year 1."""
    return np.r_[0.0, (1 + money.price_growth_percent / 100) ** np.arange(money.horizon_years)]


def present_value_factor(money: Money) -> float:
    """Return the present value of a yearly bill of 1 at today's prices, up to the horizon."""
    return float((price_index(money) * discount_factors(money)).sum())


def simple_payback_years(own_cost: Array, yearly_saving: Array) -> Array:
    """Return the owners' cost over the first year's saving net of upkeep; NaN with no saving.

    >>> simple_payback_years(np.array([900.0, 900.0]), np.array([200.0, -5.0]))
    array([4.5, nan])
    """
    return own_cost / np.where(yearly_saving > 0, yearly_saving, np.nan)


def appraise(
    saved: Energy, outlay: Array, upkeep: Array, money: Money, heat_price_kwh: Array
) -> Appraisal:
    """Work out the paybacks, NPV and IRR of a yearly saving of energy.

    `outlay` is the sum of each measure's cost times its `outlay_schedule`.
    """
    energy_saving, saving_kwh = saved.bill(money, heat_price_kwh), saved.of("heat")
    cash_flow = price_index(money)[:, None] * energy_saving - outlay
    discount = discount_factors(money)[:, None]
    # The cost of a saved kWh of heat includes any rise of the other bills, such as that for fans.
    other_bills = saving_kwh * heat_price_kwh - energy_saving
    lifetime_cost = add_up(discount * (outlay + price_index(money)[:, None] * other_bills))
    heat_kwh = np.where(saving_kwh > 0, saving_kwh, np.nan)
    lifetime_kwh = discount[1:].sum() * heat_kwh
    npv = add_up(cash_flow * discount)
    # The credit for the life that is left is no cash, and pays nothing back.
    last_cash = price_index(money)[-1] * energy_saving - upkeep
    paid_back_years = discounted_payback_years(np.vstack([cash_flow[:-1], last_cash]) * discount)
    return Appraisal(
        yearly_saving=energy_saving - upkeep,
        payback_years=simple_payback_years(outlay[0], energy_saving - upkeep),
        discounted_payback_years=np.where(npv > 0, paid_back_years, np.nan),
        npv=npv,
        break_even_kwh=np.maximum(
            heat_price_kwh - npv / (present_value_factor(money) * heat_kwh), 0
        ),
        irr_percent=100 * internal_rate(cash_flow),
        cost_per_kwh=lifetime_cost / lifetime_kwh,
        co2_t=saved.co2_kg(money) / 1000,
        cash_flow=cash_flow,
    )


def discounted_payback_years(discounted_flow: Array) -> Array:
    """Return the time at which the running total first turns positive; NaN where it never does.

    >>> discounted_payback_years(np.array([[-100.0], [40.0], [40.0], [40.0]]))
    array([2.5])
    """
    running = np.cumsum(discounted_flow, axis=0)
    year = np.argmax(running >= 0, axis=0)
    column = np.arange(running.shape[1])
    overshoot = running[year, column] / np.where(year > 0, discounted_flow[year, column], np.inf)
    return np.where(running[year, column] >= 0, year - overshoot, np.nan)


def internal_rate(cash_flow: Array) -> Array:
    """Return the IRR, the discount rate at which the NPV is zero; NaN where there is none.

    >>> internal_rate(np.array([[-100.0], [0.0], [121.0]])).round(4)
    array([0.1])
    """

    def npv_at(factor: Array) -> Array:
        # Horner's scheme for the sum of each year's flow times factor ** year.
        total = cash_flow[-1].copy()
        for flow in cash_flow[-2::-1]:
            total *= factor
            total += flow
        return total

    # Bisect on the discount factor 1/(1 + rate). Renewals can give a flow a second, negative root,
    # so a flow that gains in plain sums is searched among positive rates alone.
    gains = add_up(cash_flow) > 0
    low = np.where(gains, 1 / (1 + _IRR_RANGE[1]), 1.0)
    high = np.where(gains, 1.0, 1 / (1 + _IRR_RANGE[0]))
    exists = (npv_at(low) <= 0) & (npv_at(high) > 0) & (cash_flow[0] < 0)
    for _ in range(_IRR_HALVINGS):
        middle = (low + high) / 2
        beyond = npv_at(middle) > 0
        low, high = np.where(beyond, low, middle), np.where(beyond, middle, high)
    return np.where(exists, 2 / (low + high) - 1, np.nan)


def monthly_payment(principal: Array, money: Money) -> Array:
    """Return the level monthly payment of an annuity loan."""
    months = MONTHS * money.loan_years
    rate = money.loan_rate_percent / 100 / MONTHS
    if not rate:
        return principal * (1 / months)
    # This is 1 − (1 + rate) ** −months, in a form that stays exact at very low rates.
    repaid_share = -np.expm1(-months * np.log1p(rate))
    return principal * (rate / repaid_share)
