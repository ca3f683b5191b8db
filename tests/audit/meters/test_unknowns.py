"""One standard deviation of each unknown moves its own figures by its spread."""

from dataclasses import replace
from operator import attrgetter

import numpy as np
import pandas as pd
import pytest

from audit.meters.unknowns import UNKNOWNS, Unknowns
from physics.year import still_loss_w_k
from rules.retrofit.selection import BIT, with_measure
from tests.audit.meters.made_up import estimated
from tests.support import stock_audit

IN_PROPORTION = {
    "heated_area": (
        *("rooms.wall_m2", "rooms.window_m2", "rooms.roof_m2", "rooms.floor_m2"),
        *("rooms.area_m2", "rooms.gaining_m2"),
        *("rooms.nominal_w", "rooms.pipe_w_k", "flow_kg_h"),
    ),
    "geometry": ("rooms.wall_m2",),
    "wall": ("wall_u",),
    "window": ("window_u",),
    "roof_and_floor": ("roof_u", "floor_u"),
    "air": ("exhaust_m3_h_m2", "draught_m3_h_m2"),
    "gains": ("internal_gains_w_m2", "solar_gains_kwh_m2"),
    "radiators": ("rooms.nominal_w", "flow_kg_h"),
    "supply": ("supply_factor",),
    "mains": ("mains_w_k",),
    "airing": ("airing_m3_h_m2_k",),
    "bridges": ("bridges_w_m2k",),
}
IN_KELVIN = {
    "mild_supply": ("t_network_kink_c",),
    "residents": ("t_wanted_c", "t_airing_c"),
    "commissioning": ("curve_margin_k",),
}


@pytest.fixture(scope="module")
def facts():
    return stock_audit({}, {"year_built": None}, {"mains_insulated": "no"}).facts


def moved(facts, unknown, figure):
    shift = np.outer([name == unknown for name in UNKNOWNS], np.ones(3))
    blocks = Unknowns(facts.cohort, facts.settings).shifted(
        facts.cohort.blocks, np.arange(3), shift
    )
    return map(attrgetter(figure), (facts.cohort.blocks, blocks))


@pytest.mark.parametrize(
    "unknown", [name for name in UNKNOWNS if name not in ("valve_use", "level")]
)
def test_an_unknown_moves_its_figures_by_its_spread(facts, unknown):
    spread = facts.settings.typology["spread"][unknown]
    for figure in (IN_PROPORTION | IN_KELVIN)[unknown]:
        before, after = (one[..., 0] for one in moved(facts, unknown, figure))
        expected = before + spread if unknown in IN_KELVIN else before * np.exp(spread)
        assert after == pytest.approx(expected), figure


@pytest.mark.parametrize(
    ("unknown", "figure", "factors"),
    [("wall", "wall_u", [1, 1.5, 1]), ("mains", "mains_w_k", [1, 1, 0.5])],
)
def test_an_unknown_year_widens_a_spread_and_an_answer_narrows_one(facts, unknown, figure, factors):
    before, after = moved(facts, unknown, figure)
    spread = facts.settings.typology["spread"][unknown]
    assert np.log(after / before) == pytest.approx(spread * np.array(factors))


@pytest.mark.parametrize("share", ["idle_valve_share", "warm_valve_share"])
def test_more_use_of_valves_lowers_the_odds_of_idle_and_of_warm_ones(facts, share):
    before, after = (one / (1 - one) for one in moved(facts, "valve_use", share))
    assert np.log(before / after) == pytest.approx(facts.settings.typology["spread"]["valve_use"])


@pytest.mark.parametrize("given", [{}, {"room_loss_w_k": 32}])
def test_a_larger_surveyed_building_has_more_of_the_same_risers(given):
    rooms = {"building_id": "0", "riser_id": "a", "floor": range(1, 6), "nominal_w": 1900}
    facts = stock_audit({}, risers=pd.DataFrame(rooms | given)).facts
    before, shift = facts.cohort.blocks, np.eye(len(UNKNOWNS))[:, :1]
    after = Unknowns(facts.cohort, facts.settings).shifted(before, np.arange(1), shift)
    assert after.riser_count == pytest.approx(before.riser_count * np.exp(0.1))
    assert after.rooms.wall_m2 == pytest.approx(before.rooms.wall_m2)


@pytest.mark.parametrize(("city", "spread"), [("Казань", 0.06), ("Київ", 0.12), ("Минск", 0.42)])
def test_the_level_is_as_doubtful_as_the_countrys_evidence_and_spares_what_is_given(city, spread):
    facts = stock_audit({"city": city}, {"city": city, "wall_u": 1.0}, {"city": city}).facts
    before, after = moved(facts, "level", "wall_u")
    assert np.log(after / before).reshape(-1, 3)[0] == pytest.approx([spread, 0, spread])


@pytest.mark.parametrize(
    ("given", "settled"),
    [
        ({"floor_area_m2": 700}, {"heated_area"}),
        ({"wall_u": 1.0, "roof_u": 0.8}, {"wall"}),
        ({"heat_source": "individual"}, {"mild_supply", "commissioning", "valve_use", "mains"}),
    ],
)
def test_what_is_given_or_absent_is_no_unknown(given, settled):
    facts = stock_audit(given).facts
    unknowns = Unknowns(facts.cohort, facts.settings)
    names = np.array(list(UNKNOWNS))
    assert set(names[~unknowns.is_open[:, 0]]) == settled
    habits = {"airing", "commissioning", "bridges", "valve_use", "level"}
    assert set(names[~unknowns.can_be_measured[:, 0]]) == settled | habits


def test_an_unknown_is_skipped_only_where_it_cannot_move_the_heat(facts):
    unknowns, building = Unknowns(facts.cohort, facts.settings), np.zeros(len(UNKNOWNS) + 1, int)
    shift = np.eye(len(UNKNOWNS), len(building))
    for name in ("lighting", "walls", "weather_control", "trv", "node_adjustment"):
        chosen = with_measure(np.zeros(3, int), name, facts.scenarios.applicable)
        *moved_kwh, usual_kwh = unknowns.heat_kwh(
            facts.scenarios, building, chosen[building], shift
        )
        skipped = unknowns.has_no_say(facts.scenarios, chosen[None])[:, 0, 0]
        assert np.array(moved_kwh)[skipped] == pytest.approx(usual_kwh, rel=1e-5), name


RADIATORS = {"rooms.nominal_w", "rooms.pipe_w_k", "flow_kg_h"}
ENVELOPE = ("wall_u", "window_u", "roof_u", "floor_u", "exhaust_m3_h_m2", "draught_m3_h_m2")
FIGURES = IN_PROPORTION | IN_KELVIN
FIGURES |= {"valve_use": ("idle_valve_share", "warm_valve_share"), "level": ENVELOPE}
DESIGNED_FOR = ("heated_area", "geometry", "wall", "roof_and_floor", "level")


def unknowns_of(scenarios):
    return Unknowns(scenarios.cohort, scenarios.settings)


def shift_of(count=1, **deviations):
    return np.outer([deviations.get(name, 0.0) for name in UNKNOWNS], np.ones(count))


def shifted(scenarios, blocks=None, **deviations):
    shift = shift_of(len(scenarios.everyone), **deviations)
    blocks = blocks or scenarios.cohort.blocks
    return unknowns_of(scenarios).shifted(blocks, scenarios.everyone, shift)


def figures_of(blocks):
    own = {name: value for name, value in vars(blocks).items() if isinstance(value, np.ndarray)}
    return own | {f"rooms.{name}": value for name, value in vars(blocks.rooms).items()}


def differing(before, after):
    old, new = figures_of(before), figures_of(after)
    return {name for name in old if not np.allclose(old[name], new[name], equal_nan=True)}


@pytest.fixture(scope="module")
def plain():
    return estimated({})


def survey(**columns):
    rooms = {"building_id": "0", "riser_id": "a", "floor": range(1, 6), "nominal_w": 1900}
    return estimated({}, risers=pd.DataFrame(rooms | columns))


@pytest.fixture(scope="module")
def surveyed():
    return survey()


def test_no_shift_leaves_every_figure_as_estimated(plain, surveyed):
    for scenarios in (plain, surveyed):
        assert not differing(scenarios.cohort.blocks, shifted(scenarios))


@pytest.mark.parametrize("unknown", UNKNOWNS)
def test_an_unknown_moves_no_figure_but_its_own(plain, unknown):
    own = {*FIGURES[unknown], *(RADIATORS if unknown in DESIGNED_FOR else ())}
    assert differing(plain.cohort.blocks, shifted(plain, **{unknown: -1.5})) == own


def assert_radiators_follow_the_loss(before, after):
    old_w_k, new_w_k = still_loss_w_k(before), still_loss_w_k(after)
    assert after.rooms.nominal_w / new_w_k == pytest.approx(before.rooms.nominal_w / old_w_k)
    assert after.rooms.pipe_w_k / new_w_k == pytest.approx(before.rooms.pipe_w_k / old_w_k)
    assert after.flow_kg_h / new_w_k.sum(0) == pytest.approx(before.flow_kg_h / old_w_k.sum(0))


@pytest.mark.parametrize("unknown", DESIGNED_FOR)
def test_radiators_pipes_and_flow_follow_the_loss_that_the_designer_knew(plain, unknown):
    assert_radiators_follow_the_loss(plain.cohort.blocks, shifted(plain, **{unknown: 2}))


def test_behind_a_substation_radiators_follow_more_air_but_not_less(plain):
    before = replace(plain.cohort.blocks, has_substation=np.array([True]))
    assert_radiators_follow_the_loss(before, shifted(plain, before, air=1))
    assert_radiators_follow_the_loss(before, shifted(plain, before, air=0.5, level=2))
    assert_radiators_follow_the_loss(before, shifted(plain, before, level=-2))
    assert not RADIATORS & differing(before, shifted(plain, before, air=-1))


@pytest.mark.parametrize("figure", ENVELOPE)
def test_the_level_moves_every_u_value_and_the_air_by_6_percent(plain, figure):
    ratio = getattr(shifted(plain, level=1), figure) / getattr(plain.cohort.blocks, figure)
    assert np.log(ratio) == pytest.approx(0.06)


def test_the_level_moves_nothing_where_the_envelope_and_the_air_are_given():
    given = {"wall_u": 1.0, "window_u": 2.5, "roof_u": 0.8, "floor_u": 0.7}
    scenarios = estimated(given | {"air_changes_per_h": 0.7})
    assert not differing(scenarios.cohort.blocks, shifted(scenarios, level=2))


def test_unknowns_that_share_a_figure_multiply(plain):
    before, after = plain.cohort.blocks, shifted(plain, wall=2, level=-1, heated_area=1, geometry=1)
    assert after.wall_u == pytest.approx(before.wall_u * np.exp(2 * 0.25 - 0.06))
    assert after.rooms.wall_m2 == pytest.approx(before.rooms.wall_m2 * np.exp(0.1 + 0.21))


def test_a_supply_fans_air_stays_and_only_the_rest_moves(plain):
    air = {"exhaust_m3_h_m2": np.array([2.0]), "supplied_m3_h_m2": np.array([1.5])}
    after = shifted(plain, replace(plain.cohort.blocks, **air), air=1)
    assert after.exhaust_m3_h_m2 == pytest.approx(1.5 + 0.5 * np.exp(0.35))
    assert after.supplied_m3_h_m2 == 1.5


def test_a_larger_building_takes_no_more_air_where_the_air_is_given():
    scenarios = estimated({}, {"air_changes_per_h": 0.7}, {"recuperator_flow_kg_h": 4000})
    before, after = scenarios.cohort.blocks.rooms, shifted(scenarios, heated_area=1).rooms
    assert np.log(after.area_m2 / before.area_m2)[0, 0] == pytest.approx([0.1, 0, 0])
    assert np.log(after.gaining_m2 / before.gaining_m2) == pytest.approx(0.1)


def test_a_schedule_read_from_the_meter_leaves_three_tenths_of_the_supplys_doubt(plain):
    scenarios = estimated({})
    scenarios.cohort.inputs.stated.t_network_design_c.values[:] = 130
    usual, metered = (np.log(shifted(s, supply=1).supply_factor) for s in (plain, scenarios))
    assert metered == pytest.approx(0.3 * usual)


def test_a_survey_keeps_its_rooms_and_radiators_whatever_its_size(surveyed):
    before = surveyed.cohort.blocks
    assert differing(before, shifted(surveyed, heated_area=1)) == {"riser_count"}
    assert not differing(before, shifted(surveyed, radiators=2))


def test_worse_walls_give_a_survey_more_risers_with_the_same_loss_each(surveyed):
    before, after = surveyed.cohort.blocks, shifted(surveyed, wall=1)
    worse = replace(before, wall_u=before.wall_u * np.exp(0.25))
    assert still_loss_w_k(after) == pytest.approx(still_loss_w_k(before))
    assert after.total(still_loss_w_k(after)) == pytest.approx(worse.total(still_loss_w_k(worse)))


def test_worse_windows_cool_a_surveys_rooms_unless_their_loss_is_given(surveyed):
    assert differing(surveyed.cohort.blocks, shifted(surveyed, window=1)) == {"window_u"}
    given = survey(room_loss_w_k=32)
    before, after = given.cohort.blocks, shifted(given, window=1)
    worse = replace(before, window_u=before.window_u * np.exp(0.18))
    assert still_loss_w_k(after) == pytest.approx(32)
    assert after.total(still_loss_w_k(after)) == pytest.approx(worse.total(still_loss_w_k(worse)))


@pytest.mark.parametrize("deviations", [{"radiators": 1}, {"wall": -2}, {"heated_area": 1}])
def test_calibration_changes_a_sections_output_and_keeps_the_number_of_sections(plain, deviations):
    before = plain.cohort
    after = unknowns_of(plain).calibrated(before, shift_of(**deviations))
    assert not np.isclose(after.section_w, before.section_w).any()
    sections = before.blocks.rooms.nominal_w / before.section_w
    assert after.blocks.rooms.nominal_w / after.section_w == pytest.approx(sections)


def test_a_room_without_a_radiator_keeps_its_kind_of_section(plain):
    before = plain.cohort
    nominal_w = before.blocks.rooms.nominal_w.copy()
    nominal_w[0], nominal_w[1] = 0, 0.5
    blocks = replace(before.blocks, rooms=replace(before.blocks.rooms, nominal_w=nominal_w))
    after = unknowns_of(plain).calibrated(replace(before, blocks=blocks), shift_of(radiators=1))
    assert np.log(after.section_w / before.section_w)[:, 0, 0] == pytest.approx([0] + [0.14] * 4)


def test_calibration_marks_the_figures_that_it_moved_and_no_given_one():
    scenarios = estimated({}, {"roof_u": 0.8})
    after = unknowns_of(scenarios).calibrated(scenarios.cohort, shift_of(2, roof_and_floor=-1))
    moved = {figure: where.tolist() for figure, where in after.moved.items() if where.any()}
    assert moved == {"roof_u": [True, False], "floor_u": [True, True]}


def test_the_implied_area_follows_the_heated_area_alone_and_a_footprint_settles_it():
    unknowns = unknowns_of(estimated({"floor_area_m2": 700}, {"area_m2": 2000}))
    shift = shift_of(2, heated_area=-2, geometry=1, level=1)
    found_m2 = unknowns.implied_area_m2(np.array([1, 0]), shift)
    assert found_m2 == pytest.approx([2000 * np.exp(-0.2), 3500])


@pytest.mark.parametrize(
    ("given", "measured"),
    [
        ({"t_supply_cold_c": 75}, {"supply"}),
        ({"t_supply_mild_c": 50}, {"mild_supply"}),
        ({"t_room_measured_c": 22, "mains_insulated": "no"}, {"residents", "mains"}),
        ({"internal_gains_w_m2": 6}, set()),
        ({"internal_gains_w_m2": 6, "solar_gains_kwh_m2": 12}, {"gains"}),
    ],
)
def test_what_has_been_measured_in_full_is_not_asked_for_again(given, measured):
    asked = unknowns_of(estimated({}, given)).can_be_measured
    assert set(np.array(list(UNKNOWNS))[asked[:, 0] != asked[:, 1]]) == measured


@pytest.mark.parametrize(
    ("measure", "has", "idle"),
    [
        ("lighting", {}, {"bridges", "commissioning", "valve_use"}),
        ("walls", {}, {"commissioning", "valve_use"}),
        ("weather_control", {}, {"bridges", "valve_use"}),
        ("node_adjustment", {}, {"bridges", "valve_use"}),
        ("trv", {}, {"bridges", "commissioning"}),
        ("lighting", {"bridged_share": 0.5}, {"commissioning", "valve_use"}),
        ("lighting", {"has_substation": True}, {"bridges", "valve_use"}),
        ("lighting", {"has_valves": True}, {"bridges", "commissioning"}),
    ],
)
def test_workmanship_has_a_say_only_where_the_works_are_there_or_chosen(plain, measure, has, idle):
    blocks = plain.cohort.blocks.changed(np.array([True]), **has)
    scenarios = type(plain)(replace(plain.cohort, blocks=blocks), plain.settings)
    skipped = unknowns_of(plain).has_no_say(scenarios, np.array([[BIT[measure]]]))
    assert set(np.array(list(UNKNOWNS))[skipped[:, 0, 0]]) == idle


def test_the_heat_of_no_shift_is_that_of_the_full_model(plain):
    zero = np.zeros(1, int)
    found_kwh = unknowns_of(plain).heat_kwh(plain, zero, zero, shift_of())
    assert found_kwh == pytest.approx(plain.cohort.today.heat_kwh, rel=1e-5)
