"""The reference buildings, as the product and the oracle each see them."""

from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import audit
from audit.pipeline import fit_alike
from audit.sources import Request, Sources
from rules.retrofit.selection import bits_of
from tests.reference.oracle import MONEY, SETTINGS_FILE
from tests.reference.oracle.design import designed
from tests.reference.oracle.money import appraisal
from tests.reference.oracle.packages import VALVE_WORKS, Retrofit

PLACE = {"t_design_c": -28, "t_season_mean_c": -3.1, "heating_days": 204}
# The oracle has no hydraulics and no loop model, so it is given the share and a short connection.
COMMON = PLACE | {"flow_share": 0.55, "connection_length_m": 0.25}
REFERENCE = COMMON | {"floors": 3, "area_m2": 1200, "year_built": 1965}
PIPES_UNKNOWN = {column: value for column, value in REFERENCE.items() if column != "flow_share"}
UNDATED = COMMON | {"floors": 3, "area_m2": 900}
SURFACES = {"wall_area_m2": 800, "window_area_m2": 190, "roof_area_m2": 500, "floor_area_m2": 450}
U_VALUES = {"wall_u": 0.5, "window_u": 1.7, "roof_u": 1.3, "floor_u": 0.15}
LAYERS = "cement_plaster:0.02;clay_brick:0.51;mineral_wool:0.06"
NETWORK = {"t_network_design_c": 130, "t_network_kink_c": 62, "t_network_cutoff_c": 115}
USE = {"air_changes_per_h": 0.9, "internal_gains_w_m2": 5, "solar_gains_kwh_m2": 9}

ROWS = {
    "reference": REFERENCE,
    "measured": REFERENCE | SURFACES | U_VALUES | USE | {"t_indoor_c": 21, "flats": 18},
    "undated": UNDATED,
    "undated, measured": UNDATED | U_VALUES,
    "no bypasses": PIPES_UNKNOWN | {"system": "one_pipe_no_bypass", "feed": "bottom"},
    "valves, no bypasses": PIPES_UNKNOWN | {"system": "one_pipe_no_bypass", "control": "trv"},
    "valves with stops": REFERENCE | {"control": "trv", "residual_stop": True, "balanced": True},
    "two-pipe": REFERENCE | {"system": "two_pipe", "radiator": "convector", "area_m2": 1500},
    "insulated later": REFERENCE | {"wall_material": "insulated", "mains_insulated": True},
    "glazed": REFERENCE | USE | {"window_area_m2": 1000, "floor_area_m2": 0, "attic": "none"},
    "cool water": REFERENCE | {"t_supply_design_c": 75, "heat_source": "steel_boiler"},
    "hot supply": REFERENCE | {"t_supply_design_c": 105},
    "cool return": REFERENCE | {"t_return_design_c": 55, "t_indoor_c": 24},
    "hot return": REFERENCE | {"t_return_design_c": 75, "air_changes_per_h": 0.4},
    "Siberian": REFERENCE | {"t_design_c": -42, "t_season_mean_c": -14, "heating_days": 220},
    "southern": REFERENCE | {"t_design_c": -12, "t_season_mean_c": 2, "year_built": 1997},
    "2001": REFERENCE | {"year_built": 2001},
    "2005": REFERENCE | {"year_built": 2005},
    "2012": REFERENCE | {"year_built": 2012, "system": "two_pipe"},
    "2022, draughty": REFERENCE | {"year_built": 2022, "air_changes_per_h": 1.1},
    "underheated": REFERENCE | {"year_built": 2003, "air_changes_per_h": 1.2},
    "series": REFERENCE | {"series": "1-464/5", "hot_water": "substation", "residents": 70},
    "layers": REFERENCE
    | {
        "wall_layers": LAYERS,
        "roof_layers": "mineral_wool:0.05",
        "floor_layers": "mineral_wool:0.02",
    },
    "poor walls": REFERENCE | {"wall_u": 1.5, "roof_u": 0.8, "window_u": 2.8, "heat_price": 61.0},
    "nearly to the norm": REFERENCE | {"wall_u": 0.345, "floor_u": 0.28, "led_lighting": True},
    "allocators": REFERENCE | {"control": "weather_trv", "allocator": "electronic"},
    "fans": REFERENCE | {"ventilation": "exhaust", "hot_water": "individual", "heat_price": 190.0},
    "direct": REFERENCE | {"heat_node": "direct"},
    "cut off": REFERENCE | NETWORK,
    "cut off hard": REFERENCE | {"t_network_cutoff_c": 100},
    "cool network": REFERENCE | {"t_network_design_c": 85},
    "2005, boiler": REFERENCE | {"year_built": 2005, "heat_source": "steel_boiler"},
    "allocators, no valves": REFERENCE | {"allocator": "electronic"},
    "few residents": REFERENCE | {"residents": 15, "t_indoor_c": 18},
    "hut": COMMON | {"floors": 1, "area_m2": 60, "year_built": 1950, "wall_material": "wood"},
    "stoves": COMMON | {"floors": 1, "area_m2": 200, "heat_source": "individual"},
    "five floors, 1957": COMMON | {"floors": 5, "area_m2": 3500, "year_built": 1957},
    "five floors, 1958": COMMON | {"floors": 5, "area_m2": 3500, "year_built": 1958},
    "nine floors, 1975": COMMON | {"floors": 9, "area_m2": 7800, "year_built": 1975},
    "nine floors, 1976": COMMON | {"floors": 9, "area_m2": 7800, "year_built": 1976},
    "tower": COMMON | {"floors": 10, "area_m2": 1700},
}
BILL_ROUNDED_TO = {"quantity": 0.06, "u_after": 6e-4, "air_changes_per_h": 6e-3} | dict.fromkeys(
    ("cost", "energy_cost"), 1
)
MONEY_ROUNDED_TO = (
    dict.fromkeys(("own_cost", "yearly_saving", "npv"), 0.6)
    | dict.fromkeys(("payback_years", "discounted_payback_years", "co2_t"), 0.006)
    | {"irr_percent": 0.06, "cost_per_kwh": 6e-5, "break_even_heat_price": 6e-5}
)


class Within(NamedTuple):
    heat_share: float
    room_k: float
    return_k: float


ROUNDS = 8
CONVERGED = {
    "open": Within(1e-4, 0.01, 0.005),
    "curve": Within(4e-4, 0.02, 0.02),
    # A shut valve holds back as much in a bright room as in the mean one, and bright and dull
    # rooms air apart. With no swing between them the two models come much closer.
    "valves": Within(5e-3, 0.35, 0.2),
    "valves, no swing": Within(1e-3, 0.12, 0.06),
}
# What two marches leave at worst, over every row's measures and packages, and up to a third more.
# The worst heat is 0.15 % off with open radiators, 1.0 % with valves, 1.2 % with a nozzle, and
# 1.9 % with a curve and a heat pump. test_converged.py says how close they are meant to come.
TWO_MARCHES = {
    "open": Within(2e-3, 0.25, 0.06),
    "valves": Within(0.012, 0.5, 0.6),
    "curve": Within(0.022, 0.9, 0.5),
    "nozzle": Within(0.014, 0.8, 1.2),
}


def known_miss(*case, reason):
    """A case in which the product misses its tolerance. The test fails once the miss is cured."""
    return pytest.param(
        *case, marks=pytest.mark.xfail(reason=reason, raises=AssertionError, strict=True)
    )


def assess(rows, config=SETTINGS_FILE, warnings=0, **options):
    stock = pd.DataFrame([{"building_id": name} | row for name, row in rows.items()])
    tables = audit.assess(stock, config=config, strict=True, **options)
    assert len(tables.warnings) == warnings, tables.warnings["reason"].tolist()
    return tables


def scenarios_of(row, config=SETTINGS_FILE, risers=None):
    stock = pd.DataFrame([{"building_id": "a"} | row])
    risers = None if risers is None else risers.assign(building_id="a")
    sources = Sources(Request(stock, config=config, risers=risers))
    return fit_alike(list(sources), sources.settings).scenarios


def after_works(row, sets, risers=None):
    """The product's model of a building, once for each set of measures."""
    chosen = np.array([*map(bits_of, sets)])
    return scenarios_of(row, risers=risers).after_works(np.zeros_like(chosen), chosen)


def assert_years(found, expected, within, at=0, label=""):
    """The season's heat and return, and every room in every weather."""
    rooms_c = found.t_room_c[..., at].transpose(1, 2, 0).reshape(expected.rooms_c.shape)
    assert found.heat_kwh[at] == approx(expected.heat_kwh, rel=within.heat_share), label
    assert abs(rooms_c - expected.rooms_c).max() < within.room_k, label
    assert found.t_return_excess_k[at] == approx(
        expected.t_return_excess_k, abs=within.return_k, nan_ok=True
    ), label


def scheme_error(retrofit, names=()):
    block, names = retrofit.block, {*names}
    if block.substation or "weather_control" in names:
        return TWO_MARCHES["curve"]
    if "node_adjustment" in names:
        return TWO_MARCHES["nozzle"]
    return TWO_MARCHES["valves" if block.valves or names & {"two_pipe", *VALVE_WORKS} else "open"]


def heat_tolerance_kwh(retrofit, names=()):
    return scheme_error(retrofit, names).heat_share * retrofit.year().heat_kwh


def assert_rooms_and_return(row, retrofit, names=()):
    expected, within = retrofit.year(names), scheme_error(retrofit, names)
    for column in ("t_room_min_c", "t_room_max_c"):
        assert row[column] == approx(getattr(expected, column), abs=within.room_k), column
    assert row["t_return_excess_k"] == approx(
        expected.t_return_excess_k, abs=within.return_k, nan_ok=True
    )


def assert_bill(row, bill):
    for column, value in bill.items():
        within = BILL_ROUNDED_TO.get(column, 0)
        assert row[column] == approx(value, abs=within), (row["measure"], column)


def assert_money(row, costs, heat_price=MONEY["heat_price"], before=()):
    """A row's money columns follow from its own costs and kWh, to the last digit shown."""
    heat_kwh = row["saving_kwh"] + row["hot_water_saving_kwh"]
    expected = appraisal(costs, heat_kwh, row["extra_electricity_kwh"], heat_price, before)
    for column, value in expected.items():
        within = MONEY_ROUNDED_TO[column]
        assert row[column] == approx(value, rel=1e-5, abs=within, nan_ok=True), (costs, column)


def assert_other_savings(row, old, new):
    assert row["hot_water_saving_kwh"] == approx(old.hot_water_kwh - new.hot_water_kwh, abs=1)
    # A compressor follows the supply, and so shares the error of a substation's curve.
    assert row["extra_electricity_kwh"] == approx(
        new.electricity_kwh - old.electricity_kwh, abs=2 + 0.01 * new.pumped_kwh
    )


def measures_in(package):
    return set(package["measures"].split(";"))


def settings_with(folder, changes):
    text = SETTINGS_FILE.read_text(encoding="utf-8")
    for old, new in changes.items():
        assert text.count(old) == 1
        text = text.replace(old, new)
    (folder / "settings.toml").write_text(text, encoding="utf-8")
    return folder / "settings.toml"


@cache
def assessed():
    return assess(ROWS)


@cache
def worked_out(name):
    return Retrofit(designed(ROWS[name]))


def rows_of(table, name, key="building_id"):
    """One building's rows as dictionaries, by the column that names them."""
    rows = table[table["building_id"] == name].to_dict("records")
    return {row[key]: row for row in rows}
