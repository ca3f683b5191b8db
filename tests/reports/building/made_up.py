"""A building's audit, written out by hand with no model behind it, and ways to read its pages.

Its figures all differ, so a test knows which one a page has printed. One Gcal is 1,163 kWh.
"""

import datetime
import html
import re
from dataclasses import replace
from functools import cache

from audit.config.settings_file import load_settings
from reports.building import document_html
from reports.style import Style
from rules.evidence import (
    BuildingAudit,
    HeatBalance,
    InputValue,
    PackageDetail,
    RiserFloor,
    RiserProfile,
    Season,
)
from rules.findings.finding import Finding, Place
from rules.meter_fit import FittedPeriod

DAY = datetime.date(2025, 3, 31)
T_OUTDOOR_C = [-30.0, -10.0, 5.0]
SETTINGS = {
    "money": {
        **{"heat_price": 70.0, "electricity_price_kwh": 0.18, "design_share": 0.07},
        **{"price_growth_percent": 1.5, "discount_rate_percent": 4.0, "horizon_years": 30},
        **{"loan_years": 15, "loan_rate_percent": 5.5},
        **{"heat_co2_kg_kwh": 0.25, "electricity_co2_kg_kwh": 0.4},
    },
    "limits": {"t_room_min_c": 18.0},
    "assumptions": {
        **{"t_airing_c": 25.0, "airing_band_k": 2.0, "t_basement_c": 11.0, "wind_m_s": 4.5},
        **{"allocator_start_excess_k": 6.0, "idle_valve_share": 0.45, "warm_valve_share": 0.55},
        **{"valve_excess_k": 1.2, "warm_valve_k": 2.4},
        **{"curve_percentile": 12.0, "curve_shortfall_k": 0.8},
    },
    "works": {
        **{"insulation_conductivity_w_mk": 0.041, "insulation_homogeneity": 0.83},
        **{"residual_stop_leak_share": 0.14, "bridges_w_m2k": 0.16, "warmer_rooms_k": 1.1},
        "heating_repair_share": 0.35,
    },
}
RESULT = {
    **{"address": "Made-up Street, 7", "floors": 3, "area_m2": 2500.4, "flats": 50},
    **{"year_built": 1968.0, "climate": "Казань", "climate_latin": "Kazan", "condemned": False},
    **{"heat_kwh": 581_500.0, "heat_kwh_m2": 232.6, "design_load_kw": 240.4},
    **{"heat_p10_kwh_m2": 210.2, "heat_p90_kwh_m2": 259.7},
    **{"bill": 52_340.0, "heat_cost": 40_705.0, "heat_price": 70.25},
    **{"t_room_min_c": 17.24, "t_room_max_c": 26.46, "t_return_excess_k": 3.14},
    **{"energy_class": "F", "rated_kwh_m2": 301.4, "class_is_capped": False},
    **{"norms_stand_in": False, "package": "best_npv", "calibrated": False},
    **{"level_basis": "country", "heat_node": "elevator"},
}
INPUTS = [
    InputValue("year_built", 1968.0, "given"),
    InputValue("area_m2", 2500.4, "given"),
    InputValue("flats", 50, "estimated"),
    InputValue("t_design_c", -30.0, "station"),
    InputValue("heating_days", 210.0, "station"),
    InputValue("t_season_mean_c", -5.0, "station"),
    InputValue("t_indoor_c", 20.0, "estimated"),
    InputValue("wall_area_m2", 1540.0, "estimated"),
    InputValue("wall_u", 1.2345, "calibrated"),
    InputValue("window_area_m2", 380.0, "given"),
    InputValue("window_u", 2.5, "given"),
    InputValue("roof_area_m2", 0.0, "given"),
    InputValue("heat_source", "district", "estimated"),
]


@cache
def _settings():
    return load_settings(SETTINGS)


def settings(money=None, scheme=None, **changes):
    base = _settings()
    class_scheme = base.norms.class_scheme.model_copy(update=scheme or {})
    parts = {
        "money": base.money.model_copy(update=money or {}),
        "norms": base.norms.model_copy(update={"class_scheme": class_scheme}),
    }
    return base.model_copy(update=parts | changes)


def floor(number, t_room_c=(20.0, 21.0, 22.0), **changes):
    """In the design cold the water enters at 100 − 10·number °C, and leaves 15 K cooler."""
    t_in_c = 100.0 - 10 * number
    fields = {
        "floor": number,
        "t_in_c": [t_in_c, 60.0, 40.0],
        "t_out_c": [t_in_c - 15, 50.0, 35.0],
        "t_mixed_c": [t_in_c - 10, 55.0, 38.0],
        "output_w": [1004.0 + 101 * number, 700.0, 400.0],
        "pipe_w": [203.0 - 11 * number, 90.0, 50.0],
        "t_room_c": list(t_room_c),
        "residual_w": [0.0] * 3,
        "nominal_w": 1000.0 + 100 * number,
        "flow_share": 0.3 + 0.05 * number,
        "sections": 6 + number,
        "required_sections": 10 + number,
        "infiltration_m3_h": 5.0,
        "exhaust_m3_h": 30.0 - number,
    }
    return RiserFloor(**fields | changes)


def riser(name, rooms, count=1.0, feed="bottom", flow_kg_h=300.0, t_return_c=60.0):
    floors = [floor(number, t_room_c) for number, t_room_c in enumerate(rooms, 1)]
    return RiserProfile(name, count, feed, flow_kg_h, [t_return_c, 45.0, 33.0], floors)


def season(**changes):
    corner = [(19.0, 21.0, 22.0), (18.04, 20.0, 23.0), (17.24, 19.0, 24.0)]
    middle = [(21.3, 22.0, 25.0), (22.0, 23.0, 26.46), (22.0, 24.0, 26.0)]
    fields = {
        "t_outdoor_c": T_OUTDOOR_C,
        "hours": [0.0, 2000.0, 3000.0],
        "t_supply_c": [95.0, 70.0, 48.0],
        "t_network_c": [150.0, 105.0, 71.0],
        "t_return_c": [68.0, 52.0, 40.0],
        "t_scheduled_return_c": [70.0, 50.0, 36.0],
        "nozzle_share": 1.0,
        "heat_kw": [240.0, 150.0, 90.0],
        "system": "one_pipe",
        "has_valves": False,
        "risers": [
            riser("middle", middle, count=3.0, flow_kg_h=254.4, t_return_c=66.0),
            riser("corner", corner, count=1.0, flow_kg_h=312.6, t_return_c=61.0),
        ],
        "balance": HeatBalance(
            {"wall": 465_200.0, "air": 232_600.0},
            {"heating": 581_500.0, "sun": 116_300.0, "heat_pump": 0.0},
            need_kwh=407_050.0,
            t_room_mean_c=23.46,
        ),
        "resistances": {"wall": 0.8, "window": 0.4, "roof": 1.0},
    }
    return Season(**fields | changes)


def after_works():
    rooms = [(19.04, 20.0, 21.0), (20.0, 21.0, 22.0), (21.0, 22.0, 23.46)]
    return season(
        t_supply_c=[85.0, 60.0, 38.0],
        heat_kw=[200.0, 120.0, 50.0],
        nozzle_share=0.86,
        risers=[riser("middle", rooms), riser("corner", rooms)],
        balance=HeatBalance(
            {"wall": 348_900.0, "air": 209_340.0},
            {"heating": 465_200.0, "sun": 93_040.0, "heat_pump": 0.0},
            need_kwh=372_160.0,
            t_room_mean_c=21.24,
        ),
        resistances={"wall": 2.0, "window": 0.5, "roof": 1.0},
    )


def measure(name, saving_kwh, cost, **changes):
    return {
        **{"measure": name, "saving_kwh": saving_kwh, "saving_percent": saving_kwh / 5815},
        **{"cost": cost, "energy_cost": cost, "payback_years": 5.0, "npv": 1000.0},
        **{"quantity": 1.0, "unit": "m2", "thickness_mm": None, "u_after": None},
        **{"air_changes_per_h": None, "new_bypasses": False, "requires": "", "note": ""},
        **{"for_safety": False, "hot_water_saving_kwh": 0.0, "extra_electricity_kwh": 0.0},
    } | changes


def step(number, name, saving_kwh, cost, note=""):
    return {"step": number, "measure": name, "saving_kwh": saving_kwh, "cost": cost, "note": note}


def package(name="best_npv", steps=None, **changes):
    row = {
        **{"package": name, "measures": "node_adjustment;walls", "recommended": name == "best_npv"},
        **{"saving_kwh": 116_300.0, "saving_percent": 20.0, "heat_kwh_m2": 186.08},
        **{"saving_p10_kwh": 69_780.0, "saving_p90_kwh": 174_450.0, "co2_t": 29.1},
        **{"cost": 45_600.0, "own_cost": 45_600.0, "energy_cost": 45_600.0, "bill": 44_200.0},
        **{"yearly_saving": 7680.0, "npv": 98_700.0, "irr_percent": 17.26},
        **{"payback_years": 5.94, "energy_payback_years": 5.12, "discounted_payback_years": 6.72},
        **{"payback_p10_years": 4.06, "payback_p90_years": 11.4, "probability_pays": 0.87},
        **{"cost_per_kwh": 0.0227, "break_even_heat_price": 21.46},
        **{"monthly_saving_per_flat": 12.8, "monthly_payment_per_flat": 7.21},
        **{"t_room_min_c": 19.04, "t_room_max_c": 23.46, "t_return_excess_k": -1.26},
        **{"energy_class": "D", "class_is_capped": False, "has_safety_fixes": True},
    }
    steps = steps or [step(1, "node_adjustment", 23_260.0, 600.0), step(2, "walls", 93_040.0, 45e3)]
    return PackageDetail(
        row | changes,
        steps,
        after_works(),
        cash_flow=[-40_000.0, 20_000.0, 30_000.0, 50_000.0],
        discounted_cash_flow=[-40_000.0, 10_000.0, 20_000.0, 30_000.0],
        energy_kwh={"hot_water": 139_560.0, "electricity": 9000.0},
    )


def finding(rule, value=1.0, threshold=2.0, severity="warning", remedies=("walls",), **changes):
    fields = {"unit": "", "place": Place((3,), "corner", -30.0)} | changes
    return Finding(0, rule, severity, value, threshold, remedies=remedies, **fields)


def period(month, measured_kwh, model_kwh, t_outdoor_c=-5.0, use="heating", days=25.0):
    start = datetime.date(2024, month, 1)
    return FittedPeriod(start, days, t_outdoor_c, measured_kwh, model_kwh, use)


def made_up(result=None, packages=None, **changes):
    """The audit. The first of `packages` is the one that is shown."""
    packages = [package()] if packages is None else packages
    audit = BuildingAudit(
        building_id="b7",
        result=RESULT | (result or {}),
        inputs=INPUTS,
        findings=[],
        measures=[
            measure("node_adjustment", 23_260.0, 600.0, quantity=240.4, unit="kW"),
            measure("walls", 58_150.0, 45_000.0, quantity=1540.0, payback_years=12.4, npv=-2340.0),
        ],
        packages={detail.row["package"]: detail for detail in packages},
        shown_package=packages[0].row["package"] if packages else None,
        today=season(),
        energy_kwh={"hot_water": 174_450.0, "electricity": 14_000.0},
        surveyed=False,
        risers_priced=32.0,
        considered=[],
        standard_title="SP 50.13330",
        required_resistances={"wall": 4.0, "window": 0.6, "roof": 3.0},
        base_level_kwh_m2=150.2,
        class_workings=[],
        premises_origin="estimated",
        roadmap=None,
        measure_next=["air", "radiators"],
        decisive_fact=None,
        allowed_return_excess_k=2.54,
        entered_as={"air": ("air_changes_per_h", "ventilation"), "radiators": ()},
        meter_fit=None,
        learnt=[],
        residual_heat=None,
        glycol=None,
        recuperator=None,
        moving_layer=None,
        ignored_cells=[],
        input_hash="0123abcd",
        settings=settings(),
    )
    return replace(audit, **changes)


def page(audit, attachment="", code="en"):
    whole = document_html(audit, Style(code, DAY), attachment)
    return whole[whole.index("<body>") :]


def front(audit):
    return page(audit).partition("<nav>")[0]


def section(audit, name):
    return page(audit).split(f'<h2 id="{name}">')[1].partition("</section>")[0]


def text(fragment):
    """What a reader sees, without the charts, and with every kind of space as one plain space."""
    fragment = re.sub(r"<svg.*?</svg>", "", fragment).replace("<sup>", "^")
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", fragment)).split())


def rows(fragment):
    """Each table row, with a bar between its cells. Cells without text are left out."""
    return [
        " | ".join(filter(None, map(text, re.findall(r"<t[dh]\b.*?</t[dh]>", row, re.DOTALL))))
        for row in re.findall(r"<tr\b.*?</tr>", fragment, re.DOTALL)
    ]


def bars(fragment):
    """Each bar as (kind, left end, width), in percent of its cell."""
    pattern = r'class="bar (\w+)" style="margin-left:([\d.]+)%;width:([\d.]+)%"'
    return [(kind, float(left), float(size)) for kind, left, size in re.findall(pattern, fragment)]
