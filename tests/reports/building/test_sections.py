"""Every figure of the report's sections, for a made-up audit."""

import re
from dataclasses import replace
from types import SimpleNamespace

import pytest

from rules.evidence import InputValue, LearntEffect
from rules.meter_fit import FittedHotWater, MeterFit
from tests.reports.building.made_up import (
    INPUTS,
    after_works,
    bars,
    finding,
    floor,
    made_up,
    measure,
    package,
    page,
    period,
    riser,
    rows,
    season,
    section,
    settings,
    step,
    text,
)


def headings(audit):
    return re.findall(r'<h2 id="(\w+)"', page(audit))


def test_the_sections_and_the_contents_are_in_one_order():
    expected = [
        "balance",
        "riser",
        "rooms",
        "envelope",
        "works",
        "measures",
        "money",
        "verify",
        "inputs",
        "methods",
    ]
    assert headings(made_up()) == re.findall(r'href="#(\w+)"', page(made_up())) == expected
    assert "less all the costs over 30 years" in text(page(made_up()))


def test_flats_with_their_own_heaters_have_risers_only_if_surveyed():
    inputs = [*INPUTS[:-1], InputValue("heat_source", "individual", "given")]
    assert "riser" not in headings(made_up(inputs=inputs))
    assert "riser" in headings(made_up(inputs=inputs, surveyed=True))


def test_the_heat_balance():
    part = section(made_up(), "balance")
    assert (
        "To hold every room at 20 °C, the building needs 407,000 kWh (350 Gcal) a year. It takes "
        "582,000 kWh (500 Gcal). The difference goes into"
    ) in text(part)
    assert "The design heat load is 240 kW, at −30 °C outdoors." in text(part)
    assert rows(part) == [
        "Heat balance of a year | Today | After the works",
        "MWh | Gcal | MWh | Gcal",
        "Heat is lost through",
        "Walls | 465 | 400 | 349 | 300",
        "Ventilation and draughts | 233 | 200 | 209 | 180",
        "Heat comes from",
        "Heating, as the meter sees it | 582 | 500 | 465 | 400",
        "Sun | 116 | 100 | 93 | 80",
        "In all, on each side of the balance | 698 | 600 | 558 | 480",
        "For comparison, the need | 407 | 350 | 372 | 320",
        "Also on the bill",
        "Hot water | 174 | 150 | 140 | 120",
        "Electricity for lighting, lifts, pumps and fans | 14 | 9",
    ]
    # The longest is 500 Gcal.
    assert [size for _, _, size in bars(part)] == [80, 60, 40, 36, 100, 80, 20, 16]
    assert [kind for kind, _, _ in bars(part)] == ["today", "after"] * 4


@pytest.mark.parametrize(("heat_kwh", "walls"), [(200e3, "465 | 400"), (199e3, "465.2 | 400.0")])
def test_a_small_building_gets_a_decimal(heat_kwh, walls):
    part = section(made_up({"heat_kwh": heat_kwh}, []), "balance")
    assert f"Walls | {walls}" in rows(part) and "It takes less than it needs" in text(part)


def test_a_heat_pump_has_a_line_only_where_there_is_one():
    after = after_works()
    balance = replace(after.balance, sources_kwh=after.balance.sources_kwh | {"heat_pump": 11_630})
    audit = made_up(packages=[replace(package(), after=replace(after, balance=balance))])
    assert "Exhaust-air heat pump | 0 | 0 | 12 | 10" in rows(section(audit, "balance"))


def test_the_riser_with_the_coldest_room():
    part = section(made_up(), "riser")
    assert (
        "The network supplies 150 °C in the design cold and 71 °C in mild weather. After the heat "
        "node (elevator), the risers get 95 °C and 48 °C."
    ) in text(part)
    assert "(a flow share of 0.35–0.45)" in text(part)
    assert "(corner, bottom feed), as it works today at −30 °C outdoors" in text(part)
    assert rows(part)[1:4] == [
        "3 | 70.0 | 55.0 | 1,310 | 170 | 17.2 | 9 / 13 | 27",
        "2 | 80.0 | 65.0 | 1,210 | 180 | 18.0 | 8 / 12 | 28",
        "1 | 90.0 | 75.0 | 1,100 | 190 | 19.0 | 7 / 11 | 29",
    ]
    assert re.findall(r'alert">([^<]*)', part) == ["17.2"]
    # The 32 risers are shared as 1 to 3.
    assert rows(part)[5:] == [
        "corner | 8 | 313 | 95 / 61 | 17.2 … 24.0",
        "middle | 24 | 254 | 95 / 66 | 21.3 … 26.5",
    ]
    assert "A dash means" not in part and "Risers surveyed" not in part


def test_a_surveyed_riser_without_air_or_enough_water():
    floors = [floor(1, infiltration_m3_h=0.0, required_sections=None)]
    today = season(system="two_pipe", risers=[replace(riser("A", []), floors=floors)])
    part = section(made_up({"t_return_excess_k": None}, [], today=today, surveyed=True), "riser")
    assert rows(part)[1] == "1 | 90.0 | 75.0 | 1,100 | 190 | 20.0 | 7 / —"
    assert "A dash means" in part and "The draught" not in part
    assert "risers The system is two-pipe" in text(part) and "are as surveyed" in part


def test_the_mean_room_temperatures():
    assert (
        "the rooms average 23.5 °C today. With the works shown they would average 21.2 °C."
    ) in text(section(made_up(), "rooms"))


def test_the_envelope():
    part = section(made_up(), "envelope")
    # (20 + 5) K for 210 days
    assert "The norm is SP 50.13330, for a climate of 5,250 K·day." in text(part)
    assert "rated at 301 kWh/m² a year, against a base level of 150 kWh/m²." in text(part)
    assert rows(part)[1:] == [
        "Walls 1,540 m² · R: calibrated | 0.80 | 4.00 | 2.00",
        "Windows 380 m² · R: given | 0.40 | 0.60 | 0.50",
    ]
    assert [size for _, _, size in bars(part)] == [20, 100, 50, 10, 15, 12.5]


def test_the_meter():
    hot_water = FittedHotWater(tap_m3_day=7.46, circulation_w=12_400.0)
    fit = MeterFit((period(1, 9.0, 8.0),), True, cv_rmse=0.0614, nmbe=-0.0126, hot_water=hot_water)
    part = text(section(made_up(meter_fit=fit), "meter"))
    assert "then takes 582,000 kWh (500 Gcal)" in part
    assert "by 6.1% (CV(RMSE)), and its bias is −1.3% (NMBE)" in part
    assert "7.5 m³ are drawn on a winter's day, and the pipes and towel rails lose 12 kW" in part
    assert "those of a normal year stood in" in part


def test_a_refused_meter_says_why():
    fit = MeterFit((period(1, 9.0, 8.0),), False, ("poor_fit", 41.0, 30.0))
    why = finding("meter_not_used", 41.0, 30.0, case="poor_fit", unit="%")
    part = text(section(made_up(meter_fit=fit, findings=[finding("condemned"), why]), "meter"))
    assert (
        "model The model was not calibrated: even the best fit misses the readings by 41%" in part
    )
    assert "was fitted" not in part and "stood in" not in part


def test_findings_of_one_kind_share_a_heading():
    findings = [
        finding("underheating", 16.0, 18.0),
        finding("underheating", 17.0, 18.0, remedies=("windows", "walls")),
        finding("underheating", 17.5, 18.0, "info", basis="assumed"),
    ]
    first, second = map(text, section(made_up(findings=findings), "findings").split("<div")[1:])
    assert "Rooms are too cold · Warning · rests on given values Rooms are calculated" in first
    assert re.findall(r"cool to ([\d.]+)", first) == ["16.0", "17.0"]
    assert first.endswith("What to do: insulation of the walls; new windows.")
    assert "Rooms may be too cold · To check · rests on assumptions Rooms are calculated" in second
    assert second.endswith("If it is so: insulation of the walls.")


def test_the_packages_side_by_side():
    deep = package(
        "deep",
        **{"cost": 403_000.0, "energy_cost": 354_000.0, "npv": -188_000.0, "measures": "roof;trv"},
        **{"saving_kwh": 348_900.0, "saving_percent": 60.0, "yearly_saving": 24_400.0},
        **{"saving_p10_kwh": 290_750.0, "saving_p90_kwh": 430_310.0, "co2_t": 87.2},
        **{"payback_years": 16.5001, "payback_p10_years": 13.2, "payback_p90_years": None},
        **{"energy_payback_years": 14.4, "probability_pays": 0.01, "break_even_heat_price": 152.6},
        **{"monthly_saving_per_flat": 40.7, "monthly_payment_per_flat": 63.8},
        **{"t_room_min_c": 21.66, "t_room_max_c": 24.7, "t_return_excess_k": 0.42},
        energy_class="B",
    )
    part = section(made_up(packages=[package(), deep]), "works")
    assert rows(part)[:17] == [
        "✓ Recommended Best value | Deep retrofit",
        "Aim | The largest gain over the years. | The envelope up to the norm, and full controls.",
        "Cost of the works | €45,600 | €403,000",
        "Of that, due to energy and not to repairs | €45,600 | €354,000",
        "Heat saved in a year | 116,000 kWh 100 Gcal · 20% | 349,000 kWh 300 Gcal · 60%",
        "Likely range of that saving | 60–150 Gcal | 250–370 Gcal",
        "Saving in a year, net of upkeep | €7,680 | €24,400",
        "Payback | 5.9 years likely 4.1–11 years | 17 years 13 years at best; may not pay back",
        "The same, if the repairs are due anyway | 5.1 years | 14 years",
        "Pays at a tariff above | €21.50/MWh | €153/MWh",
        "Net present value (NPV) | €98,700 | −€188,000",
        "Chance that it pays | 85% | < 5%",
        "A flat's monthly saving | €13 | €41",
        "A flat's monthly loan payment | €7 | €64",
        "CO₂ avoided in a year | 29 t | 87 t",
        "Coldest and warmest room | 19.0 … 23.5 °C | 21.7 … 24.7 °C",
        "Return over the network’s schedule | −1.3 K | +0.4 K",
    ]
    assert rows(part)[17] == "Indicative energy class | D | B"
    assert "Deep retrofit: insulation of the roof or attic floor; thermostatic radia" in text(part)
    assert "repairs" not in text(section(made_up(), "works"))


def test_each_step_beside_what_it_would_save_alone():
    part = section(made_up(), "works")
    assert rows(part)[-3:] == [
        "1 | Turning down the heat node: a smaller nozzle 240 kW; the nozzle’s diameter to 86% of "
        "today’s | 600 | 4.0% | 4.0% | 20",
        "2 | Insulation of the walls 1,540 m² | 45,000 | 10.0% | 16.0% | 80",
        "The whole package | 45,600 | 20.0% | 100",
    ]
    assert [size for _, _, size in bars(part)] == [25, 25, 62.5, 100]
    assert "Controls come first" not in part


def test_a_step_that_costs_heat_has_its_bar_to_the_left_of_zero():
    steps = [step(1, "node_adjustment", -58_150.0, 1.0), step(2, "walls", 174_450.0, 1.0)]
    found = bars(section(made_up(packages=[package(steps=steps)]), "works"))
    assert [found[1], found[3]] == [("after", 0, 25), ("after", 25, 75)]


def test_the_lesson_of_controls_gives_both_savings():
    walls = measure("walls", 58_150.0, 45_000.0, note="needs_controls")
    part = section(made_up(measures=[made_up().measures[0], walls]), "works")
    assert "would save only 10.0% of the heat" in text(part) and "it adds 16.0%." in text(part)


def test_each_measure_alone_with_its_footnotes():
    extra = [
        measure("trv", -11_630.0, 9870.0, payback_years=None, npv=-15_600.0, note="fresh_air")
        | {"quantity": 120.0, "unit": "radiator", "requires": "bypasses", "for_safety": True},
        measure("roof", 1163.0, 500.0, note="hot_return", extra_electricity_kwh=-840.0),
        measure("floor", 1163.0, 500.0, note="fresh_air"),
    ]
    part = section(made_up(measures=[*made_up().measures, *extra]), "measures")
    assert rows(part)[0] == (
        "Measure and quantity | Cost, € | Saves a year, MWh (Gcal) | Payback | NPV, €"
    )
    assert rows(part)[3:] == [
        "Insulation of the walls | 45,000 | 58 (50) | 12 years | −2,300",
        "1,540 m²",
        "Thermostatic radiator valves^1 | 9,870 | −12 (−10) | never | −16,000",
        "120 radiators; on top of: bypasses at the radiators; needed for safety",
        "Insulation of the roof or attic floor^2 | 500 | 1 (1) | 5 years | 1,000",
        "1 m²; saves 840 kWh of electricity a year",
        "Insulation of the floor over the basement^1 | 500 | 1 (1) | 5 years | 1,000",
        "1 m²",
    ]
    assert re.search(r"\^1 Heat use rises, .* now lack\. \^2 By itself", text(part))


def test_the_cash_flow():
    assert rows(section(made_up(packages=[package(own_cost=36_480.0)]), "money")) == [
        "Cost to the owners | €36,500",
        "Saving in a year, net of upkeep | €7,680",
        "Simple payback | 5.9 years",
        "Discounted payback | 6.7 years",
        "Net present value (NPV) | €98,700",
        "Internal rate of return | 17.3%",
        "Cost of saving 1 MWh | €22.70",
        "Price of buying 1 MWh | €70",
    ]


def test_the_cash_flow_in_gcal_and_of_works_that_never_pay():
    never = package(discounted_payback_years=None, irr_percent=None)
    prices = settings(money={"heat_price_unit": "Gcal", "heat_price": 2325.46, "currency": "RUB"})
    table = rows(section(made_up(packages=[never], settings=prices), "money"))
    assert table[3:] == [
        "Discounted payback | > 30 years",
        "Net present value (NPV) | 98,700 ₽",
        "Internal rate of return | —",
        "Cost of saving 1 Gcal | 26.40 ₽",
        "Price of buying 1 Gcal | 2,325.46 ₽",
    ]


def test_what_to_verify():
    part = text(section(made_up(), "verify"))
    assert re.search(
        r"The air change\. .* Enter as: air_changes_per_h, ventilation\. "
        r"The radiators\. .* Enter as: --risers\. Above all, collect .* Before ordering",
        part,
    )
    done = text(section(made_up({"calibrated": True}, []), "verify"))
    assert "Above all" not in done and "Before ordering" not in done


def test_the_inputs_stand_in_two_columns():
    assert rows(section(made_up(), "inputs"))[1:] == [
        "Year built | 1968 | given | Wall area, net of windows | 1,540 m² | estimated",
        "Heated area | 2,500.4 m² | given | U-value of the walls | 1.23 W/(m²·K) | calibrated",
        "Number of flats | 50 | estimated | Window area | 380 m² | given",
        "Design outdoor temperature | −30 °C | climate table | U-value of the windows "
        "| 2.5 W/(m²·K) | given",
        "Heating season | 210 days | climate table | Roof area | 0 m² | given",
        "Mean temperature of the season | −5 °C | climate table | Heat source | district heating "
        "| estimated",
        "Indoor set point | 20 °C | estimated",
    ]


def test_the_prices_and_assumptions():
    part = text(section(made_up(), "inputs"))
    assert (
        "Heat costs €70 per MWh, and electricity €0.18 per kWh. Above inflation, energy prices "
        "grow by 1.5% a year, and the discount rate is 4.0%. The horizon is 30 years. Design and "
        "supervision add 7.0% to the works. A kWh of heat emits 0.25 kg of CO₂, and a kWh of "
        "electricity 0.4 kg."
    ) in part
    assumptions = re.findall(r"\d[\d.]*\d|\d", part.partition("Assumptions.")[2])
    # Airing begins 2 K under 25 °C. Valves hold 20 + 1.2 + 2.4 °C, or 20 + 1.2 °C.
    assert " ".join(assumptions) == "23 11 4.5 6 0.041 83 14 0.16 1.1 45 55 23.6 21.2 88 19.2"


def test_grants_cells_set_aside_and_prices_that_are_sound():
    costs = {"walls": settings().costs["walls"].model_copy(update={"grant_share": 0.4})}
    money = {"grant_share": 0.2, "grant_cap": 123_456.0}
    own = settings(money, costs=costs, illustrative_costs=("walls",))
    audit = made_up(settings=own, ignored_cells=[("wall_u", "thick"), ("feed", "?")])
    part = text(section(audit, "inputs"))
    assert "were set aside: wall_u = thick; feed = ?." in part
    assert (
        "A grant covers 20% of the cost. The grant for “Insulation of the walls” is 40%. "
        "A building gets at most €123,456."
    ) in part
    assert "except for: turning down the heat node: a smaller nozzle." in part


def test_what_was_learnt_from_local_meters():
    local = SimpleNamespace(blocks=41, error_percent=9.44, guessing_error_percent=12.36)
    learnt = [LearntEffect("stock", "all", 6.24, 41), LearntEffect("series", "1-335", -3.06, 7)]
    whole = text(page(made_up(settings=settings(local=local), learnt=learnt)))
    assert "the meters of other local blocks: 41 in all." in whole
    assert "The whole stock: +6.2% (41); Design series 1-335: −3.1% (7)." in whole
    assert "the median error was 9.4%; guessing their median gave 12.4%." in whole


def test_the_signature():
    (row,) = rows(section(made_up(), "methods"))
    assert "· 31 March 2025 Building ID: b7 Hash of the inputs and settings: 0123abcd |" in row


@pytest.mark.parametrize(
    ("excess_k", "sentence"),
    [
        (3.14, "returns 3.1 K hotter than the network’s schedule; up to 2.5 K is allowed."),
        (-0.26, "returns 0.3 K cooler than the network’s schedule; it may be up to 2.5 K hotter."),
    ],
)
def test_the_return_against_the_networks_schedule(excess_k, sentence):
    assert sentence in text(section(made_up({"t_return_excess_k": excess_k}), "riser"))


@pytest.mark.parametrize(
    ("basis", "remark"),
    [
        ("assumed", "Verify on site. This rests on estimates of"),
        ("measured", "It also depends on estimates, which should be verified on site"),
    ],
)
def test_only_an_assumed_finding_is_said_to_rest_on_estimates(basis, remark):
    inputs = [*INPUTS, InputValue("air_changes_per_h", 0.3, "estimated")]
    audit = made_up(inputs=inputs, findings=[finding("underheating", basis=basis)])
    assert text(section(audit, "findings")).endswith(f"{remark}: air change rate.")


@pytest.mark.parametrize(
    ("has_them", "which"), [(True, "package"), (False, "package but the client’s")]
)
def test_the_clients_package_may_lack_the_safety_fixes(has_them, which):
    packages = [package(), package("safety"), package("chosen", has_safety_fixes=has_them)]
    assert f"Every {which} includes the safety" in section(made_up(packages=packages), "works")
    assert "safety fixes" not in section(made_up(), "works")
