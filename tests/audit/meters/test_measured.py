"""What the report asks to have measured can be entered, and tells something."""

import pandas as pd
import pytest

from audit.meters.unknowns import ENTERED_AS
from tests.audit.meters.made_up import alone, audited, readings
from tests.support import stock_audit

MEASURED = {
    "floor_area_m2": 770,
    "wall_area_m2": 2000,
    "wall_u": 1.0,
    "window_u": 2.2,
    "roof_u": 0.8,
    "floor_u": 0.6,
    "air_changes_per_h": 0.6,
    "internal_gains_w_m2": 6,
    "solar_gains_kwh_m2": 12,
    "t_supply_cold_c": 70,
    "t_supply_mild_c": 50,
    "mains_insulated": "no",
    "t_room_measured_c": 22,
}


def test_following_the_advice_narrows_the_range_until_only_a_survey_is_left():
    given, entered, widths = {}, set(), []
    for _ in ENTERED_AS:
        found = alone(None, given)
        asked = set(found.measure_next.split(";")) - {"radiators"}
        widths.append(found.width)
        assert not asked & entered
        if not asked:
            break
        entered |= asked
        given |= {column: MEASURED[column] for name in asked for column in ENTERED_AS[name]}
    assert given == MEASURED
    assert widths == sorted(widths, reverse=True) and widths[-1] < widths[0] / 3
    rooms = {"building_id": "0", "riser_id": "a", "floor": range(1, 6), "nominal_w": 1900}
    assert alone(None, given, risers=pd.DataFrame(rooms)).measure_next == ""


@pytest.mark.parametrize(
    ("column", "low", "high"),
    [("t_room_measured_c", 20, 23.5), ("t_supply_cold_c", 62, 74), ("t_supply_mild_c", 44, 56)],
)
def test_a_measured_temperature_moves_the_heat_and_narrows_its_range(column, low, high):
    found = audited({value: ({column: value}, None) for value in (None, low, high)})
    assert found[low].heat_kwh < found[high].heat_kwh
    assert max(found[low].width, found[high].width) < found[None].width * 1.02
    assert (found[low].width + found[high].width) / 2 < found[None].width
    assert not found[high].calibrated


def test_warm_rooms_are_an_observation_and_no_set_point():
    audit = stock_audit({}, {"t_room_measured_c": 23.5}, {"t_indoor_c": 23.5})
    assert audit.facts.cohort.inputs.t_indoor_c[1] == audit.facts.cohort.inputs.t_indoor_c[0]
    measures = pd.DataFrame(audit.measures).query("measure == 'weather_control'")
    unknown, observed, wanted = measures["saving_kwh"]
    assert wanted < unknown < observed


def test_the_supply_in_a_meters_file_is_taken_for_the_risers_or_for_the_networks():
    meters = readings()
    curve_c = 55 - 1.3 * meters["t_outdoor_c"]
    supplies = {"none": None, "cool": curve_c - 5, "warm": curve_c + 5, "network": curve_c + 35}
    joined = pd.concat(
        meters.assign(t_supply_c=one, building_id=str(at))
        for at, one in enumerate(supplies.values())
    )
    cohort = stock_audit(*[{}] * 4, meters=joined).facts.cohort
    none, cool, warm, network = cohort.blocks.supply_factor
    assert cool < 0.92 * warm
    assert network == pytest.approx(1, abs=0.01) and none != 1
    assert cohort.inputs.stated.t_network_design_c.inferred.tolist() == [False] * 3 + [True]


def test_works_are_never_taken_as_done_without_a_word():
    found = alone(None, {"t_supply_cold_c": 55})
    assert not found.works_found_done or "already_renovated" in found.findings
