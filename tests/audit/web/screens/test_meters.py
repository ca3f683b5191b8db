"""The screens of the meters, for a project that has no inventory."""

import re

import pytest

from tests.audit.web.support import Visitor, words

pytestmark = pytest.mark.usefixtures("excerpts")

SEASON_MWH = [90, 80, 70, 40, 0, 0, 0, 0, 0, 40, 65, 85]
NAMES = "abcdef"


@pytest.fixture(scope="module")
def metered(tmp_path_factory):
    """The last building uses half as much again in the last year."""
    folder = tmp_path_factory.mktemp("meters")
    rows = [
        f"{name},{year}-{month:02},{heat * (1.5 if (name, year) == ('f', 2023) else 1)},MWh"
        for name in NAMES
        for year in (2021, 2022, 2023)
        for month, heat in enumerate(SEASON_MWH, 1)
    ]
    (folder / "meters.csv").write_text("\n".join(["building_id,month,heat,unit", *rows]))
    return Visitor(folder)


def test_without_readings_there_is_nothing_to_open(site):
    assert "no meter readings yet" in site.get("meters")
    site.get("meter?id=0", status=404)


@pytest.mark.parametrize(("text", "found"), [("", "fabcde"), ("B", "b"), ("a+b", "")])
def test_a_search_needs_all_its_words(metered, text, found):
    page = metered.get(f"meters?q={text}")
    assert re.findall(r'href="meter\?id=\w">Building (\w)<', page) == list(found)
    assert [text for text in ("Check the input files", "<h3>Warnings") if text in page] == []


def test_a_change_is_shown_at_its_own_building_alone(metered):
    steady, risen = (metered.get(f"meter?id={name}") for name in "af")
    assert ("No lasting change" in steady, "No lasting change" in risen) == (True, False)
    assert "From Jan 2023: +50%." in words(risen)
    absent = "[fit.html]", "Verification of savings", 'class="finding'
    assert [text for text in absent if text in steady] == []
    assert words(steady, "command") == "heataudit verify meters.csv -o out/meters"
    metered.get("meter?id=z", status=404)


def test_the_page_writes_no_report_unasked(metered):
    metered.get("meters")
    assert metered.project.verification(metered.edits).reports == []
    assert not (metered.folder / "out").exists()
