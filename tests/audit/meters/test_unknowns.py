"""One standard deviation of each unknown moves its own figures by its spread."""

from operator import attrgetter

import numpy as np
import pandas as pd
import pytest

from audit.meters.unknowns import UNKNOWNS, Unknowns
from rules.retrofit.selection import with_measure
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
