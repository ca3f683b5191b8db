"""The findings on rooms, against a plain walk through every room and every temperature."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from physics.year import simulate
from rules.findings.comfort import low_ventilation, overheating, underheating
from tests.rules.facts import AT, found, usual_facts, with_cohort, with_settings


def rooms_of(year, block):
    """Yield each room's floor and riser, and its temperatures in all weathers."""
    at = AT[block]
    for position, riser in np.ndindex(year.blocks.rooms.floor.shape[:2]):
        floor = position + 1
        if year.blocks.rooms.top_fed[riser, at]:
            floor = len(year.blocks.rooms.floor) - position
        name = usual_facts().cohort.riser_ids[at][riser]
        yield floor, name, year.state.t_room_c[position, :, riser, at]


def weather_of(block):
    weather = usual_facts().cohort.blocks.weather
    return weather.t_outdoor_c[:, AT[block]], weather.hours[:, AT[block]]


@pytest.mark.parametrize(("block", "limit_c"), [("plain", 24), ("insulated", 21 + 2 * 2)])
def test_overheating_is_that_of_shut_windows_for_over_a_share_of_the_season(block, limit_c):
    facts, (t_outdoor_c, hours) = usual_facts(), weather_of(block)
    shut = simulate(replace(facts.cohort.blocks, t_airing_c=np.full(len(AT), np.inf)))
    rooms = [
        (
            t_c.max(),
            t_outdoor_c[t_c.argmax()],
            riser,
            floor,
            hours[t_c > limit_c].sum() / hours.sum(),
        )
        for floor, riser, t_c in rooms_of(shut, block)
    ]
    hot_rooms = [room for room in rooms if room[-1] > 0.1]
    (finding,) = found(overheating, facts, block)
    hottest_c, *place = max(hot_rooms)[:3]
    assert (finding.value, finding.threshold) == (approx(hottest_c, abs=0.01), limit_c)
    assert [finding.place.t_outdoor_c, finding.place.riser_id] == place
    assert finding.place.floors == tuple(sorted({room[3] for room in hot_rooms}))
    share = max(room[-1] for room in rooms)
    aired_kwh = facts.today.aired_w[:, AT[block]] @ hours / 1000
    assert finding.details == approx({"season_share": share, "aired_kwh": aired_kwh})
    for limit, count in ((share - 0.01, 1), (share + 0.01, 0)):
        stricter = with_settings(facts, "limits", overheated_season_share=limit)
        assert len(found(overheating, stricter, block)) == count


def test_a_room_that_its_gains_alone_overheat_is_no_fault_of_the_heating():
    facts = usual_facts()
    cohort = replace(facts.cohort)
    # These gains keep an unheated room at 24.1 °C, or at 23.9 °C.
    for t_unheated_c, count in ((24.1, 0), (23.9, 1)):
        lift_k = t_unheated_c - cohort.blocks.weather.t_outdoor_c[:, None]
        vars(cohort)["today"] = replace(facts.today, gains_w=facts.today.loss_w_k * lift_k)
        assert len(found(overheating, replace(facts, cohort=cohort), "plain")) == count


def test_a_smaller_nozzle_is_a_remedy_only_where_the_coldest_room_allows_one():
    facts, remedies = usual_facts(), ("weather_control", "node_adjustment", "bypasses")
    assert facts.helpful(AT["insulated"], *remedies) == remedies[:2]
    assert facts.helpful(AT["draughty"], *remedies) == remedies[:1]


@pytest.mark.parametrize(("block", "limit_c"), [("draughty", 18), ("kept cool", 17 - 1)])
def test_underheating_names_the_coldest_room_and_the_hours_of_cold(block, limit_c):
    facts, (t_outdoor_c, hours) = usual_facts(), weather_of(block)
    rooms = list(rooms_of(facts.today, block))
    (finding,) = found(underheating, facts, block)
    _, riser, t_c = min(rooms, key=lambda room: room[2].min())
    assert (finding.value, finding.threshold) == (t_c.min(), limit_c)
    assert (finding.place.riser_id, finding.place.t_outdoor_c) == (riser, t_outdoor_c[t_c.argmin()])
    assert set(finding.place.floors) == {floor for floor, _, t_c in rooms if t_c.min() < limit_c}
    coldest_c = np.min([t_c for *_, t_c in rooms], axis=0)
    assert finding.details["hours"] == approx(hours[coldest_c < limit_c].sum())
    assert finding.remedies == ("weather_control", "balancing", "walls", "add_sections")


def test_cold_is_critical_4_k_below_the_limit_but_not_in_the_design_cold_alone():
    facts = usual_facts()
    coldest_c = np.min([t_c for *_, t_c in rooms_of(facts.today, "draughty")], axis=0)
    design_c, in_season_c = coldest_c[0], coldest_c[1:].min()
    assert design_c < in_season_c - 0.1
    for limit_c, severities in (
        (in_season_c + 4.05, ["critical"]),
        (in_season_c + 3.95, ["warning"]),
        (design_c + 0.05, ["warning"]),
        (design_c - 0.05, []),
    ):
        limited = with_settings(facts, "limits", t_room_min_c=limit_c)
        assert [cold.severity for cold in found(underheating, limited, "draughty")] == severities


def with_air(estimated_per_h, fitted_per_h):
    """Flats that need 1 m³/h for a m², beside 0.2 of stray air, under a ceiling of 2.5 m."""
    air = {"air_needed_m3_h_m2": 1.0, "stray_air_m3_h_m2": 0.2, "ceiling_height_m": 2.5}
    facts = with_cohort(usual_facts(), "inputs", air_changes_per_h=estimated_per_h, **air)
    return with_cohort(facts, "blocks", exhaust_m3_h_m2=fitted_per_h * 2.5)


def test_air_is_short_below_nine_tenths_of_the_flats_need():
    # (0.9 + 0.2) / 2.5 is 0.44.
    assert found(low_ventilation, with_air(0.441, 0.441), "stuffy") == []
    facts = with_air(0.439, 0.439)
    (finding,) = found(low_ventilation, facts, "stuffy")
    assert (finding.value, finding.threshold) == approx((0.439, 1.2 / 2.5))
    assert (finding.case, finding.remedies) == ("", ("air_inlets", "recuperator"))
    assert found(low_ventilation, facts, "plain")[0].case == "estimated"


def test_the_air_that_a_meter_has_corrected_is_the_one_that_is_told_and_judged():
    (finding,) = found(low_ventilation, with_air(0.32, 0.35), "plain")
    assert finding.value == approx(0.35)
    assert found(low_ventilation, with_air(0.32, 0.45), "plain") == []
    # No inlets are offered where the estimate has enough air, so there is no remedy to name.
    assert found(low_ventilation, with_air(0.5, 0.35), "plain") == []
