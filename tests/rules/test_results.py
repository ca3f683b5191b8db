"""Columns of the result tables that follow from other figures."""

from copy import copy
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

from rules import results
from rules.energy import USES, Energy
from rules.results import PackageRange, Ranges
from rules.retrofit.scenarios import Outcome
from rules.retrofit.selection import BIT, bits_of
from tests.rules.facts import AT, usual_facts


def outcome(heat=100e3, hot_water=50e3, fans=0.0, t_room_c=20.0, return_k=0.0):
    kwh = {"space_heating": heat, "hot_water": hot_water, "fans": fans}
    energy = Energy(np.array([[kwh.get(use, 0.0)] for use, _ in USES]))
    return Outcome(energy, np.array([t_room_c]), np.array([25.0]), np.array([return_k]))


@pytest.mark.parametrize(
    ("works", "old", "new", "note"),
    [
        ("node_adjustment", {}, {"heat": 99_710}, "no_spare_heat"),
        ("node_adjustment", {}, {"heat": 99_690}, ""),
        ("trv", {}, {"heat": 100_009}, ""),
        ("trv", {}, {"heat": 100_011}, "hotter_radiators"),
        ("circulation", {}, {"heat": 101e3, "hot_water": 40e3}, "less_pipe_heat"),
        ("circulation", {}, {"hot_water": 40e3}, ""),
        ("roof air_inlets", {}, {"heat": 101e3}, "fresh_air"),
        ("air_inlets", {}, {}, ""),
        ("recuperator", {}, {"heat": 101e3, "fans": 5}, "supply_air"),
        ("trv recuperator", {}, {"fans": 5}, ""),
        ("trv", {"t_room_c": 19.89}, {"heat": 101e3}, "warms_cold_rooms"),
        ("trv", {"t_room_c": 19.91}, {"heat": 101e3}, "hotter_radiators"),
        ("trv", {"t_room_c": 19}, {}, ""),
        ("trv", {"t_room_c": 18.01}, {"t_room_c": 17.9}, "cools_rooms"),
        ("trv", {"t_room_c": 17.99}, {"t_room_c": 17.9}, ""),
        ("trv", {}, {"t_room_c": 18.1}, ""),
        ("trv", {}, {"return_k": 9}, "hot_return"),
        ("trv", {}, {"return_k": 1}, ""),
        ("trv", {"return_k": 9}, {"return_k": 8}, ""),
        ("weather_control", {}, {}, "less_airing"),
        ("node_adjustment roof", {}, {}, "needs_controls"),
        ("weather_control roof", {}, {}, ""),
    ],
)
def test_the_note_on_the_last_of_some_works(works, old, new, note):
    assert note_on("stuffy", works, old, new) == note


def test_notes_depend_on_what_the_building_has():
    assert note_on("valved", "roof", {}, {}) == ""
    assert note_on("draughty", "weather_control", {}, {}) == ""


def note_on(block, works, old, new):
    *earlier, last = works.split()
    before, after = np.array([bits_of(earlier)]), np.array([bits_of(works.split())])
    scenarios = copy(usual_facts().scenarios)
    scenarios.outcome = lambda _, chosen: outcome(**(new if chosen is after else old))
    scenarios.t_return_excess_k = lambda _, chosen: new.get("return_k", 0) * (chosen is after)
    building, measure = np.array([AT[block]]), np.array([list(BIT).index(last)])
    facts = replace(usual_facts(), scenarios=scenarios)
    return results._notes(facts, building, measure, before, after).item()


@pytest.fixture(scope="module")
def tables():
    """Each range is a number that tells its figure, its package and its building apart."""
    facts, buildings = usual_facts(), np.arange(len(AT))
    spans = {
        name: PackageRange(*(1000.0 * figure + 100 * position + buildings for figure in range(6)))
        for position, name in enumerate(facts.packages.chosen)
    }
    measure_next = np.array([["air"] * len(AT), [""] * len(AT), ["wall_u"] * len(AT)])
    heat_kwh = np.full(len(AT), 350e3), np.full(len(AT), 700e3)
    ranges = Ranges(*heat_kwh, spans, measure_next, np.full(len(AT), 0.3), {})
    packages = results.packages_table(facts, ranges)
    fits = {1: SimpleNamespace(cv_rmse=0.07, nmbe=-0.01)}
    return packages, results.buildings_table(facts, ranges, packages, fits)


def test_a_building_shows_the_figures_of_its_recommended_package(tables):
    packages, buildings = tables
    at = AT["valved"]
    (row,) = np.flatnonzero((packages["building"] == at) & (packages["package"] == "best_npv"))
    for name in ("saving_kwh", "cost", "npv", "co2_t", "payback_years", "break_even_heat_price"):
        assert buildings[name][at] == packages[name][row]
    ranges = "saving_p10_kwh saving_p90_kwh payback_p10_years payback_p90_years"
    ranges += " shared_error_share probability_pays"
    figures = [buildings[name][at] for name in ranges.split()]
    assert figures == [1000 * figure + 200 + at for figure in range(6)]
    assert buildings["energy_class_after"][at] == packages["energy_class"][row]
    assert buildings["heat_cost"][at] == approx(0.08 * buildings["heat_kwh"][at])


def test_a_building_without_a_package_saves_and_costs_nothing(tables):
    ruin = {name: column[AT["ruin"]] for name, column in tables[1].items()}
    zeros = "saving_kwh cost npv co2_t saving_p10_kwh saving_p90_kwh shared_error_share"
    assert {ruin[name] for name in zeros.split()} == {0}
    assert np.isnan([ruin["payback_years"], ruin["probability_pays"]]).all()
    assert (ruin["package"], ruin["energy_class_after"]) == ("none", ruin["energy_class"])


def test_ranges_fits_and_the_basis_of_the_level(tables):
    buildings = tables[1]
    assert (buildings["heat_p10_kwh_m2"][0], buildings["heat_p90_kwh_m2"][0]) == (100, 200)
    assert (buildings["measure_next"][0], buildings["level_basis"][0]) == ("air;wall_u", "country")
    assert buildings["cv_rmse"][:2] == approx([np.nan, 0.07], nan_ok=True)
    assert (buildings["nmbe"][1], buildings["norms_stand_in"][0]) == (-0.01, False)
