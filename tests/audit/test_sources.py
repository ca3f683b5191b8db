"""How the input files of a run are joined, and what is said of them."""

from pathlib import Path

import pandas as pd
import pytest

import audit
from audit.config.edits_file import Edits
from audit.config.local_file import model_digest
from audit.errors import OptionError
from audit.sources import Request, Sources
from rules.local import Local
from tests.support import PANEL_BLOCK, blocks

SETTINGS = audit.load_settings()


def opened(*variants, **request):
    return Sources(Request(blocks(*variants), config=SETTINGS, **request))


def survey(floors, name="0"):
    return pd.DataFrame({"building_id": name, "riser_id": "r", "floor": floors, "sections": 9})


def test_names_of_files_become_paths_and_other_text_does_not():
    request = Request("a.csv", city="Omsk", meters="m", config={}, encoding="cp1251")
    assert request.paths == [Path("a.csv"), Path("m")]
    assert (request.city, request.no_learn) == ("Omsk", False)
    assert Request("a.csv", weather="w.epw").weather == Path("w.epw")
    with pytest.raises(OptionError, match="not both"):
        Request("a.csv", city="Omsk", weather="w.epw")


def test_a_plain_inventory_has_no_companion_note_or_fault():
    for sources in (opened({}), opened({}, edits=Edits(city="Omsk"))):
        (case,) = sources
        assert (sources.companions, sources.run_notes, sources.faults()) == ([], [], [])
        assert (case.meters, case.building.warnings) == (None, ())


@pytest.mark.parametrize(
    ("floors", "told"),
    [
        ([1, 2, 3, 4, 5], []),
        ([2, 3, 4, 5], ["floors 2 to 5 of 5"]),
        ([1, 2, 3, 4], ["floors 1 to 4 of 5"]),
    ],
)
def test_a_survey_is_partial_if_it_lacks_the_ground_floor_or_the_top(floors, told):
    surveyed, other = opened({}, {}, risers=survey(floors))
    reasons = [warning.reason for warning in surveyed.building.warnings]
    assert [reason.partition("serve ")[2].partition(",")[0] for reason in reasons] == told
    assert (len(surveyed.risers), other.risers, other.building.warnings) == (len(floors), (), ())


def test_a_riser_one_floor_above_the_roof_rejects_its_building():
    (problem,) = opened({}, risers=survey([1, 2, 3, 4, 5, 6]))
    assert (problem.row, problem.value, problem.cause) == (2, "5", "riser_above_roof")
    assert problem.reason == "surveyed riser r reaches floor 6"


def test_a_survey_of_a_rejected_building_points_to_its_row():
    total = dict.fromkeys(PANEL_BLOCK) | {"building_id": "Total"}
    risers = pd.concat([survey([1], name) for name in ("0", "1", "x")])
    sources = opened({}, {"floors": None}, total, risers=risers)
    list(sources)
    faults = {fault.building_id or fault.value: fault.reason for fault in sources.faults()}
    assert {name: "row 3" in reason for name, reason in faults.items()} == {"1": True, "x": False}


def test_an_edit_of_no_building_is_a_fault_and_an_edit_of_one_is_not():
    sources = opened({}, edits=Edits(changed={"0": {"floors": "9"}, "7": {"floors": "9"}}))
    (case,) = sources
    (fault,) = sources.faults()
    assert case.building.values.floors == 9
    assert (fault.file, fault.cause) == ("edits.toml", "unknown_building")


@pytest.mark.parametrize(
    ("version", "is_of_these_defaults", "is_used", "told"),
    [
        (2, True, True, []),
        (2, False, True, ["The --local file was"]),
        (1, True, False, ["The --local file is "]),
    ],
)
def test_a_local_file_is_doubted_only_if_it_was_learnt_on_other_defaults(
    version, is_of_these_defaults, is_used, told
):
    digest = model_digest(SETTINGS.for_country("ru")) if is_of_these_defaults else "other"
    local = Local(
        format=version,
        city="Казань",
        country="ru",
        model_digest=digest,
        own_percent=9.5,
        unseen_percent={},
        effects={},
    )
    sources = opened({}, local=local)
    assert (sources.settings.local == local) == is_used
    assert [note[:20] for note in sources.run_notes] == told
    assert [warning.row for warning in sources.level_warnings] == [0] * len(told)


def test_a_meter_of_hot_water_alone_is_not_the_buildings_meter():
    readings = [
        (name, f"2023-{month:02}", 50 + month, "MWh", service, month - 10)
        for name, service in (("0", "heating"), ("1", "hot water"))
        for month in (1, 2, 3)
    ]
    columns = ["building_id", "month", "heat", "unit", "service", "t_outdoor_c"]
    cases = list(opened({}, {}, {}, meters=pd.DataFrame(readings, columns=columns)))
    assert cases[0].meters.heat_kwh.tolist() == [51_000, 52_000, 53_000]
    assert [case.meters for case in cases[1:]] == [None, None]
