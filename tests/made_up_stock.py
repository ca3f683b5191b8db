"""The result tables of six invented buildings, in round figures that can be summed by hand."""

from functools import cache

import numpy as np
import pandas as pd

from audit.config.settings_file import load_settings
from rules.plan.programme import draw_up
from rules.plan.terms import Terms
from rules.stock.records import StockRecorder

# Heat costs 50 a MWh and emits 0.2 kg a kWh. The stock has 25,500 m² and uses 4,000,000 kWh.
MONEY = {"heat_price": 50.0, "heat_co2_kg_kwh": 0.2, "horizon_years": 2}
MONEY |= {"discount_rate_percent": 10.0, "price_growth_percent": 42.0}
# The two years' tariffs of 50 and 71 have the weights 1.1 and 1.
LEVEL_TARIFF_MWH = 60.0
_BUILDINGS = pd.DataFrame(
    [
        ("a", 1950, 2, 1000.0, 16, 300e3, "G", False, "heated"),
        ("b", 1965, 5, 4000.0, 80, 800e3, "F", True, "heated"),
        ("c", 1980, 9, 8000.0, 144, 1200e3, "E", False, "total"),
        ("d", 2015, 17, 10_000.0, 200, 1000e3, "C", True, "heated"),
        ("office", None, 3, 2000.0, 1, 500e3, "G", False, "flats"),
        ("ruin", 1930, 1, 500.0, 8, 200e3, "G", False, "total"),
    ],
    columns=[
        *("building_id", "year_built", "floors", "area_m2", "flats", "heat_kwh"),
        *("energy_class", "calibrated", "area_basis"),
    ],
)
# The works' costs, the saving in kWh and in money, the programme's NPV, and the cost of a kWh.
_PACKAGES = [
    ("a", "safety", {"bypasses": 10e3}, 5e3, 250, -6e3, 0.11),
    ("a", "deep", {"bypasses": 10e3, "walls": 90e3}, 150e3, 7500, -2e3, 0.07),
    ("b", "best_npv", {"trv": 40e3}, 200e3, 10e3, 110e3, 0.01),
    ("b", "deep", {"trv": 40e3, "walls": 160e3}, 400e3, 20e3, 90e3, 0.033),
    ("c", "best_npv", {"trv": 60e3}, 240e3, 12e3, 130e3, 0.02),
    # It would be the best buy, but it lacks the safety fixes.
    ("c", "chosen", {"roof": 1e3}, 900e3, 45e3, 900e3, 0.001),
    ("d", "best_npv", {"lighting": 30e3}, 20e3, 15e3, 200e3, -0.5),
    ("d", "deep", {"lighting": 30e3, "walls": 120e3}, 100e3, 5e3, -70e3, 0.2),
    ("office", "best_npv", {"trv": 20e3}, 250e3, 12.5e3, 170e3, 0.005),
]
_FINDINGS = [
    ("ruin", "condemned", "critical", "stated"),
    ("a", "envelope_below_norm", "warning", "stated"),
    ("a", "envelope_below_norm", "warning", "stated"),
    ("a", "overheating", "warning", "measured"),
    ("b", "overheating", "warning", "stated"),
    ("c", "overheating", "info", "assumed"),
    ("d", "glycol_pumping", "info", "stated"),
]
# A saving's range runs from 80 to 130 %, and a quarter of its variance is shared.
LOW_SHARE, HIGH_SHARE, SHARED = 0.8, 1.3, 0.25
# The best use of these is a, c and d in the first year, and b's deep retrofit in the second.
BUDGETS = (105e3, 205e3)


@cache
def settings():
    return load_settings({"money": MONEY})


def packages():
    rows = pd.DataFrame(
        [
            (building, name, ";".join(works), sum(works.values()), *figures)
            for building, name, works, *figures in _PACKAGES
        ],
        columns=[
            *("building_id", "package", "measures", "cost", "saving_kwh", "yearly_saving"),
            *("programme_npv", "cost_per_kwh"),
        ],
    )
    # A grant pays a tenth.
    return rows.assign(
        npv=rows["programme_npv"] + rows["cost"] / 10,
        payback_years=0.9 * rows["cost"] / rows["yearly_saving"],
        co2_t=rows["saving_kwh"] * 0.2 / 1000,
        saving_p10_kwh=LOW_SHARE * rows["saving_kwh"],
        saving_p90_kwh=HIGH_SHARE * rows["saving_kwh"],
        shared_error_share=SHARED,
        recommended=rows["package"].isin(["safety", "best_npv"]),
        has_safety_fixes=rows["package"] != "chosen",
        energy_class="B",
    )


def results():
    figures = ["cost", "saving_kwh", "saving_p10_kwh", "saving_p90_kwh", "npv", "co2_t"]
    figures.append("shared_error_share")
    recommended = packages().query("recommended")
    rows = _BUILDINGS.merge(
        recommended[["building_id", "package", "payback_years", *figures]], how="left"
    ).fillna(dict.fromkeys(figures, 0.0) | {"package": "none"})
    heat_kwh_m2 = rows["heat_kwh"] / rows["area_m2"]
    return rows.assign(
        address="Region, Town, Street, " + rows["building_id"],
        latitude=[55.0, 55.001, 55.002, 55.003, 55.004, 55.0],
        longitude=[49.0, 49.002, 49.004, 49.006, 49.008, np.nan],
        heat_kwh_m2=heat_kwh_m2,
        heat_p10_kwh_m2=0.9 * heat_kwh_m2,
        heat_p90_kwh_m2=1.2 * heat_kwh_m2,
        heat_shared_error_share=1.0,
        default_heat_kwh=rows["heat_kwh"],
        heat_cost=0.05 * rows["heat_kwh"],
        bill=0.06 * rows["heat_kwh"],
        condemned=rows["building_id"] == "ruin",
        non_residential=rows["building_id"] == "office",
        country="ru",
        climate=["Уфа", "Казань", "Казань", "Казань", "", ""],
        climate_latin=["Ufa", "Kazan", "Kazan", "Kazan", "", ""],
        level_basis=np.where(rows["calibrated"], "own_meter", "country"),
        works_found_done="",
    )


def records(**changed_results):
    """`changed_results` replace columns of results.csv."""
    steps = [
        (building, name, measure, cost)
        for building, name, works, *_ in _PACKAGES
        for measure, cost in works.items()
    ]
    recorder = StockRecorder()
    recorder.add(
        {
            "results": results().assign(**changed_results),
            "packages": packages(),
            "package_steps": pd.DataFrame(
                steps, columns=["building_id", "package", "measure", "cost"]
            ),
            "findings": pd.DataFrame(
                _FINDINGS, columns=["building_id", "rule", "severity", "basis"]
            ),
            "rejected": pd.DataFrame(
                {
                    "cause": ["broken_row", "missing", "missing", "missing", "total_row"],
                    "column": ["", "floors", "area_m2", "area_m2", ""],
                }
            ),
            "warnings": pd.DataFrame({"cause": ["implausible"] * 7}),
        }
    )
    return recorder.records()


usual_records = cache(records)


@cache
def programme(budgets=BUDGETS, **terms):
    return draw_up(usual_records(), Terms(budgets, **terms), settings().money)


def range_of_sum(savings_kwh):
    """P10 and P90 of a sum of savings, from the covariance of every pair."""
    correlation = np.where(np.eye(len(savings_kwh)), 1, SHARED)
    spread_kwh = np.sqrt(np.array(savings_kwh) @ correlation @ np.array(savings_kwh))
    return [sum(savings_kwh) + (share - 1) * spread_kwh for share in (LOW_SHARE, HIGH_SHARE)]
