"""The engineering studies: their sentences, tables and charts, for made-up results."""

from dataclasses import replace
from types import SimpleNamespace

import pytest

from reports.building.method_figures import method_charts
from reports.language import language
from rules.evidence import FourStages, Glycol, MovingLayer, Recuperator, ResidualHeat
from tests.reports.building.made_up import bars, finding, made_up, page, rows, section, text
from tests.reports.charts.reading import assert_curves, legend

RESIDUAL = ResidualHeat(
    diameter_mm=20.0,
    length_m=0.35,
    nominal_w=1290.0,
    excess_k=60.0,
    residual_w=212.4,
    threshold_w=41.9,
    with_stop_device_w=21.2,
    curve_length_m=[0.2, 0.6, 1.0],
    curve_residual_w=[260.0, 120.0, 30.0],
)
RECUPERATOR = Recuperator(
    installed=True,
    protection="preheat",
    frost_onset_c=-8.4,
    frost_hours=1234.0,
    recovered_kwh=93_040.0,
    preheater_kwh=5670.0,
    fan_kwh=12_300.0,
    curve_t_outdoor_c=[-25.0, 5.0],
    curve_t_plate_min_c=[-12.0, 9.0],
    curve_recovery={"none": [0.7, 0.66], "preheat": [0.4, 0.64], "bypass": [0.3, 0.62]},
    four_stages=FourStages(
        {"facade": 11_630.0, "attic": 46_520.0}, {"facade": -2.14, "attic": 3.36}, -6
    ),
)
LAYER = MovingLayer(
    resistance_today_m2k_w=0.812,
    resistance_reached_m2k_w=2.456,
    resistance_required_m2k_w=3.2,
    available_air_m3_h_m2=1.84,
    required_air_m3_h_m2=4.66,
    schedule_t_outdoor_c=[-30.0, -10.0, 5.0],
    schedule_heat_w_m2=[19.2, 11.0, 5.74],
    condensation_onset_c=2.2,
    freezing_onset_c=-11.4,
    curve_air_m3_h_m2=[0.5, 4.0],
    curve_resistance_m2k_w=[1.3, 3.9],
)


def glycol(**changes):
    system = {
        **{"mass_fraction": 0.42, "expansion_glycol_l": 86.4, "expansion_water_l": 61.2},
        **{"flow_ratio": 1.1, "friction_ratio": 1.5, "cold_start_ratio": 2.0},
        **{"local_loss_ratio": 1.2, "film_ratio": 0.6, "radiator_output_ratio": 0.96},
        **{"pump_head_ratio": 4.0, "extrapolated": False},
        **{"boiling_c": 128.0, "wall_glycol_c": 141.0},
        "wall_curve": ((0.25, 100.0, 110.0), (1.0, 120.0, 141.0)),
    }
    return Glycol(SimpleNamespace(**system | changes), breakdown_c=170.0)


def said(**changes):
    return text(section(made_up(**changes), "studies"))


def chart(name, **changes):
    return method_charts(made_up(**changes), language("en"))[name]


def names(drawing):
    return [name for name, *_ in legend(drawing)]


def test_residual_heat():
    details = {"shut_radiator_kwh": 684.0, "shut_radiator_cost": 47.9, "unwanted_kwh": 0.0}
    details |= {"sufficient_length_m": 0.912, "sufficient_height_m": 0.238}
    found = finding("residual_heat", case="existing", details=details)
    assert (
        "The worst radiator here (1,290 W, connections of 20 mm by 0.35 m) then gives 212 W. An "
        "allocator counts from 42 W. Kept shut for a season, it gives 680 kWh, worth €48. A stop "
        "device would leave 21 W. Connections of 0.92 m or longer would be enough. An emitter up "
        "to 0.23 m high would be enough."
    ) in said(residual_heat=RESIDUAL, findings=[found])
    assert "42 W. That is within the limit" in said(residual_heat=RESIDUAL)
    found.details = details | {"sufficient_length_m": None, "sufficient_height_m": None}
    assert said(residual_heat=RESIDUAL, findings=[found]).count("would not be enough") == 2


def test_the_chart_of_residual_heat():
    drawing = chart("residual_heat", residual_heat=RESIDUAL)
    curve, limit = ([0.2, 0.6, 1], [260, 120, 30]), ([0.2, 1], [41.9, 41.9])
    assert_curves(drawing, curve, ([0.35], [212.4]), ([0.35], [21.2]), limit)
    assert names(drawing) == ["This building", "With a stop device", "An allocator counts"]
    assert drawing.height == 95


def test_glycol():
    part = section(made_up(glycol=glycol()), "studies")
    assert "The coolant is 42% glycol by mass." in text(part)
    assert "must take 86 L, where water would need 61 L. Above 128 °C it boils" in text(part)
    assert rows(part)[1:] == [
        "Flow for the same heat | 1.10",
        "Pipe friction | 1.50",
        "Friction at a cold start | 2.00",
        "Losses in fittings | 1.20",
        "Heat transfer at the wall | 0.60",
        "Radiator output | 0.96",
        "Pump head to cool the boiler equally | 4.00",
    ]
    assert [size for _, _, size in bars(part)] == [27.5, 37.5, 50, 30, 15, 24, 100]
    other = said(glycol=glycol(wall_glycol_c=128.0, extrapolated=True, wall_curve=()))
    assert "it boils" not in other and "hottest wall" not in other
    assert "are extrapolated" in other and "are extrapolated" not in part


def test_the_chart_of_the_boilers_wall():
    drawing, load = chart("boiler_wall", glycol=glycol()), [25, 100]
    assert_curves(drawing, (load, [110, 141]), (load, [100, 120]), (load, [170, 170]))
    assert names(drawing) == ["Glycol", "Water", "Glycol breaks down"]
    assert drawing.labels[0].text == "100"


def test_the_recuperator():
    part = section(made_up(recuperator=RECUPERATOR), "studies")
    assert (
        "The installed recuperator (frost protection: preheating) returns 93,000 kWh (80 Gcal) a "
        "year from the exhaust air. The fans take 12,000 kWh of electricity. The preheater takes "
        "5,700 kWh of heat. Unprotected, the plates ice up below −8 °C outdoors, for about 1,200 h"
    ) in text(part)
    assert rows(part) == [
        "Four-stage heat recovery | Lowers the yearly need by | Supply air after it, at −6 °C "
        "outdoors",
        "Glazed facade | 12,000 kWh (10 Gcal) | −2.1 °C",
        "Warm attic | 47,000 kWh (40 Gcal) | 3.4 °C",
    ]
    assert [size for _, _, size in bars(part)] == [25, 100]
    new = said(recuperator=replace(RECUPERATOR, installed=False, preheater_kwh=0, frost_hours=0))
    assert "would return" in new and "of electricity. The plates stay free of ice" in new


def test_the_charts_of_the_recuperator():
    plate, recovery = (chart(name, recuperator=RECUPERATOR) for name in ("plate", "recovery"))
    outdoors = [-25, 5]
    assert_curves(plate, (outdoors, [-12, 9]), (outdoors, [0, 0]))
    assert_curves(recovery, (outdoors, [70, 66]), (outdoors, [40, 64]), (outdoors, [30, 62]))
    assert names(recovery) == ["no protection", "preheating", "air bypass"]


def test_the_moving_layer():
    part = said(moving_layer=LAYER)
    assert (
        "The building has 1.8 m³/(h·m²) of it, which raises the wall's effective resistance from "
        "0.81 to 2.46 m²·K/W. To meet the norm, a well-mixed layer needs 4.7 m³/(h·m²), bringing "
        "19 W/m² at −30 °C outdoors and 5.7 W/m² at 5 °C."
    ) in part
    assert "condenses in the layer below 2 °C outdoors, and freezes below −11 °C." in part
    assert "To meet" not in said(moving_layer=replace(LAYER, required_air_m3_h_m2=0.0))
    drawing, flows = chart("layer", moving_layer=LAYER), [0.5, 4]
    assert_curves(drawing, (flows, [1.3, 3.9]), ([1.84], [2.456]), (flows, [3.2, 3.2]))


@pytest.mark.parametrize(
    ("saving_kwh", "npv", "verdict"),
    [
        # Half a percent of the heat is 2,907.5 kWh.
        (2900.0, -1.0, "would save hardly more with it than without."),
        (2940.0, -99_100.0, "2,900 kWh a year for €122,000, and does not pay: NPV −€99,100."),
        (2940.0, 0.0, "2,900 kWh a year for €122,000, but pays only within a deep retrofit."),
    ],
)
def test_a_measure_that_was_considered(saving_kwh, npv, verdict):
    row = {"measure": "recuperator", "saving_kwh": saving_kwh, "cost": 122_000.0, "npv": npv}
    assert said(considered=[row]).endswith(verdict)


def test_only_the_studies_that_were_made_cite_their_sources():
    studies = {
        "Khavanov": {"glycol": glycol()},
        "DSTU-N": {"residual_heat": RESIDUAL},
        "Lipko": {"recuperator": RECUPERATOR},
        "as it cools along the wall": {"moving_layer": LAYER},
    }
    for source, study in studies.items():
        whole = page(made_up(**study))
        assert [cited for cited in studies if cited in whole] == [source]
