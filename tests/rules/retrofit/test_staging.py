"""The order of a roadmap's works, by the table in the manual. The report is of year 0."""

import pytest

from rules.retrofit.staging import cautions_for, planned_years, reasons_for, sound_stages

DEEP = "weather_control trv air_inlets roof walls floor balancing lighting"


def works(text):
    return frozenset(text.split())


def by_year(years):
    return {year: {name for name in years if years[name] == year} for year in years.values()}


@pytest.mark.parametrize(
    ("target", "due", "expected"),
    [
        (
            DEEP,
            {},
            {1: "weather_control trv air_inlets lighting", 4: "roof floor", 7: "walls balancing"},
        ),
        ("weather_control walls floor", {}, {1: "weather_control", 4: "walls floor"}),
        ("roof walls air_inlets lighting", {}, {1: "roof lighting", 4: "walls air_inlets"}),
        ("floor air_inlets balancing", {}, {1: "floor air_inlets balancing"}),
        ("bypasses lighting", {}, {0: "bypasses", 1: "lighting"}),
        # Controls and lamps wait three years for the heating's repair, but not four.
        ("weather_control trv lighting", {"heating": 3}, {3: "weather_control trv lighting"}),
        (
            "weather_control trv pipe_insulation lighting",
            {"heating": 4},
            {1: "weather_control pipe_insulation lighting", 4: "trv"},
        ),
        # Nor do they wait if insulation comes first.
        (
            "weather_control trv roof",
            {"heating": 3, "roof": 2},
            {1: "weather_control", 2: "roof", 3: "trv"},
        ),
        ("roof lighting", {"roof": 9}, {1: "lighting", 9: "roof"}),
        ("trv roof walls", {"facade": 2}, {1: "trv", 2: "roof walls"}),
        ("trv roof walls lighting", {"facade": 0}, {0: "trv roof walls lighting"}),
        (
            "roof walls floor balancing",
            {"roof": 9, "facade": 5},
            {5: "walls floor", 9: "roof balancing"},
        ),
    ],
)
def test_the_planned_years(target, due, expected):
    years = planned_years(works(target), works("pipe_insulation"), works("bypasses"), due, 0, 3)
    assert by_year(years) == {year: works(names) for year, names in expected.items()}


@pytest.mark.parametrize(
    ("planned", "harmful", "cure", "expected", "changed"),
    [
        ({1: "trv", 4: "roof"}, "", "", {1: "trv", 4: "roof"}, set()),
        ({1: "trv", 4: "roof"}, "trv", "roof", {4: "trv roof"}, {4}),
        ({1: "trv", 4: "balancing"}, "trv", "balancing", {1: "trv balancing"}, {1}),
        (
            {1: "trv", 4: "weather_control roof balancing"},
            "trv",
            "weather_control",
            {1: "trv weather_control", 4: "roof balancing"},
            {1},
        ),
        # A remedy that is no part of the target is not brought in.
        ({1: "trv", 4: "roof"}, "trv", "balancing roof", {4: "trv roof"}, {4}),
        ({0: "bypasses trv", 4: "roof"}, "trv", "roof", {0: "bypasses", 4: "trv roof"}, {4}),
        # Inlets alone may wait for insulation, but never for longer than sealing does.
        (
            {1: "trv air_inlets", 4: "roof"},
            "air_inlets",
            "roof",
            {1: "trv", 4: "air_inlets roof"},
            set(),
        ),
        (
            {1: "windows air_inlets", 4: "roof"},
            "air_inlets",
            "roof",
            {4: "windows air_inlets roof"},
            {4},
        ),
    ],
)
def test_works_that_are_not_sound_get_a_remedy_or_wait(planned, harmful, cure, expected, changed):
    years = {name: year for year, names in planned.items() for name in works(names)}

    def is_sound(done):
        return harmful not in done or bool(done & works(cure))

    stages = {year: works(names) for year, names in expected.items()}
    assert sound_stages(years, works("bypasses"), is_sound) == (stages, changed)


@pytest.mark.parametrize(
    ("stage", "repairs", "is_changed", "expected"),
    [
        ("lighting", [], False, "independent"),
        ("bypasses", [], False, "safety"),
        ("trv roof walls", [], False, "controls roof facade"),
        (
            "trv roof walls",
            ["heating", "roof", "facade"],
            False,
            "heating_repair roof_repair facade_repair",
        ),
        ("air_inlets balancing", [], False, "inlets air_takes_heat sized_last"),
        ("balancing", [], True, "kept_sound"),
    ],
)
def test_the_reasons_of_a_stage(stage, repairs, is_changed, expected):
    assert " ".join(reasons_for(works(stage), works("bypasses"), repairs, is_changed)) == expected


@pytest.mark.parametrize(
    ("stage", "later", "expected"),
    [
        ("lighting", "roof walls windows", ""),
        ("weather_control air_inlets", "lighting", ""),
        ("weather_control", "roof air_inlets", "sized_for_less keep_airing"),
        ("air_inlets", "windows", "inlets_before_walls"),
        ("roof windows", "walls", "reset_controls roof_before_walls"),
        ("walls", "roof", "reset_controls walls_before_roof"),
        ("roof walls windows", "", "reset_controls windows_with_walls"),
    ],
)
def test_the_cautions_of_a_stage(stage, later, expected):
    assert " ".join(cautions_for(works(stage), works(later))) == expected
