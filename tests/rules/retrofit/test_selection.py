"""Adding and removing measures, by the prerequisites and exclusions that the manual lists."""

import numpy as np
import pytest

from rules.retrofit import selection
from rules.retrofit.selection import BIT, bits_of, names_in


def works(text):
    return np.array([bits_of(text.split())])


def names(bits):
    return " ".join(names_in(bits.item()))


def applicable_but(text):
    return np.array([bits_of(BIT)]) & ~works(text)


@pytest.mark.parametrize(
    ("chosen", "added", "not_applicable", "expected"),
    [
        ("", "walls", "", "node_adjustment air_inlets walls"),
        ("", "walls", "air_inlets", "node_adjustment walls"),
        ("roof", "walls", "walls", "roof"),
        ("weather_control", "roof", "", "weather_control roof"),
        ("node_adjustment roof", "weather_control", "", "weather_control roof"),
        ("", "allocators", "bypasses", "trv residual_stop allocators"),
        ("two_pipe", "allocators", "", "two_pipe allocators"),
        ("two_pipe", "allocators", "allocators", "two_pipe"),
        ("trv residual_stop allocators", "two_pipe", "", "two_pipe allocators"),
        ("two_pipe allocators", "trv", "bypasses", "trv residual_stop allocators"),
        ("two_pipe allocators", "trv", "trv", "two_pipe allocators"),
        ("two_pipe", "trv", "", "trv"),
        ("bypasses", "two_pipe", "", "bypasses"),
        ("roof walls", "moving_layer", "node_adjustment air_inlets", "roof moving_layer"),
        ("moving_layer", "walls", "node_adjustment air_inlets", "walls"),
        ("recuperator", "exhaust_heat_pump", "air_inlets", "weather_control exhaust_heat_pump"),
    ],
)
def test_adding_a_measure(chosen, added, not_applicable, expected):
    result = selection.with_measure(works(chosen), added, applicable_but(not_applicable))
    assert names(result) == expected


@pytest.mark.parametrize(
    ("chosen", "removed", "expected"),
    [
        ("air_inlets roof walls", "air_inlets", "roof"),
        ("trv residual_stop allocators lighting", "trv", "lighting"),
        ("two_pipe allocators", "two_pipe", ""),
        ("weather_control roof", "weather_control", "node_adjustment roof"),
        ("weather_control exhaust_heat_pump lighting", "weather_control", "lighting"),
        ("weather_control roof", "node_adjustment", "weather_control roof"),
        ("bypasses residual_stop", "bypasses", "bypasses residual_stop"),
    ],
)
def test_removing_a_measure(chosen, removed, expected):
    assert names(selection.without_measure(works(chosen), removed, applicable_but(""))) == expected


def test_a_set_rules_out_what_it_excludes_and_what_it_replaces():
    ruled_out = selection.with_clashes(works("weather_control walls"))
    assert names(ruled_out) == "weather_control node_adjustment walls moving_layer"


def test_any_and_all():
    sets = np.concatenate([works(""), works("trv"), works("trv roof walls")])
    wanted = bits_of(["trv", "roof"])
    assert selection.has_any(sets, wanted).tolist() == [False, True, True]
    assert selection.has_all(sets, wanted).tolist() == [False, False, True]
