"""A building's screen: what it shows, what it leaves out, and what its buttons store."""

import datetime

import pytest

from reports.pdf import PdfUnavailable
from tests.audit.web.support import Visitor, controls, words

pytestmark = pytest.mark.usefixtures("excerpts")

SOUND, REJECTED = "building?id=0", "building?id=2"
STALE, NO_UNDO, REVERT = "Another tab has changed", 'value="1" disabled', 'name="revert"'


def test_a_plain_screen_has_no_alert_and_nothing_to_undo_or_remove(site, excerpts):
    page = site.get(SOUND)
    alerts = STALE, "cannot be assessed", "Check the input files", ">not saved<", "aria-invalid"
    assert [text for text in (*alerts, REVERT, 'name="remove"') if text in page] == []
    assert NO_UNDO in page
    assert words(page, "command").endswith("--edits edits.toml --only 0 -o out/reports")
    assert excerpts["rooms.html"] is excerpts["building.html"]


def test_a_cell_that_was_set_aside_is_noted_at_its_own_building_alone(site):
    assert ["“warm”" in site.get(f"building?id={name}") for name in "01"] == [False, True]


def test_only_a_tab_that_is_behind_is_told_so(site):
    behind = site.get(SOUND)
    site.post(SOUND, {"roof_u": "0.2"}, behind)
    assert STALE in site.post(SOUND, {"undo": "1"}, behind, status=409)
    refused = site.post(SOUND, {"wall_u": "thick"}, status=422)
    assert (STALE in refused, NO_UNDO in refused, REVERT in refused) == (False, False, True)
    assert site.edits.changed == {"0": {"roof_u": "0.2"}}


def test_undo_steps_back_over_changes_and_not_over_saves_that_changed_nothing(site):
    site.post(SOUND, {"roof_u": "0.2"})
    site.post(SOUND, {})
    site.post(SOUND, {"roof_u": ""})
    steps = [site.edits.changed]
    for _ in range(3):
        site.post(SOUND, {"undo": "1"})
        steps.append(site.edits.changed)
    assert steps == [{}, {"0": {"roof_u": "0.2"}}, {}, {}]
    assert NO_UNDO in site.get(SOUND)


def test_a_package_ticks_its_measures_and_the_rooms_follow_the_choice(site, excerpts):
    site.post(SOUND, {"tick": "trv;nonsense;walls"})
    assert sorted(controls(site.get(SOUND))["chosen_measures"]) == ["trv", "walls"]
    assert excerpts["rooms.html"].shown_package == "chosen"
    assert excerpts["building.html"].shown_package != "chosen"
    site.post(SOUND, {"tick": ""})
    assert site.edits.changed == {}


def test_a_rejected_row_takes_one_good_value_at_a_time_and_no_bad_one(site):
    page = site.get(REJECTED)
    assert "This building cannot be assessed yet" in page
    assert "Download the PDF" not in page
    assert "not a number" in words(
        site.post(REJECTED, {"floors": "five"}, page, status=422), "f-floors-fault"
    )
    site.post(REJECTED, {"floors": "5"}, page)
    assert site.edits.changed == {"2": {"floors": "5"}}


def test_an_unknown_building_or_attachment_is_not_found(site, tmp_path):
    for address in ("building?id=9", "building.pdf?id=0&attach=map", "building.pdf?id=2"):
        assert "no such building" in site.get(address, status=404)
    Visitor(tmp_path).get(SOUND, status=404)


@pytest.mark.parametrize(
    ("attached", "name", "for_report", "has_year"),
    [
        ("", "0.html", True, False),
        ("class", "0-class.html", False, False),
        ("roadmap", "0-roadmap.html", False, True),
    ],
)
def test_a_download_works_out_only_what_it_shows_and_is_html_without_pango(
    site, monkeypatch, attached, name, for_report, has_year
):
    def refuse():
        raise PdfUnavailable("Pango is missing.")

    site.get("start")
    monkeypatch.setattr("audit.web.screens.building.require_pdf_support", refuse)
    monkeypatch.setattr("audit.web.project.Reading.audit", lambda *_, **asked: asked)
    monkeypatch.setattr("audit.web.screens.building.document_html", lambda asked, *_: str(asked))
    answer = site.client.get(f"/en/building.pdf?id=0&attach={attached}")
    year = datetime.date.today().year if has_year else None
    assert answer.text == str({"for_report": for_report, "roadmap_year": year})
    assert answer.headers["Content-Disposition"] == f"attachment; filename={name}"


def test_typed_in_buildings_without_a_name_are_numbered_and_removed_singly(tmp_path):
    visitor, typed = Visitor(tmp_path), {"floors": "5", "area_m2": "3500", "city": "Minsk"}
    blank = visitor.get("new")
    assert "aria-invalid" not in blank
    for name in ("", "", "ours"):
        visitor.post("new", typed | {"building_id": name}, blank)
    assert visitor.edits.added == dict.fromkeys(["new-1", "new-2", "ours"], typed)
    page = visitor.get("building?id=new-1")
    assert ('name="remove"' in page, REVERT in page) == (True, False)
    visitor.post("building?id=new-1", {"remove": "1"}, page)
    assert list(visitor.edits.added) == ["new-2", "ours"]
