"""Start: which choices are taken, and what a new file does to the earlier ones."""

import io

import pytest

from audit.config.edits_file import Edits
from audit.web.forms import Form
from audit.web.screens.start import _chosen, _fault
from tests.audit.web.support import Visitor, controls, words


def test_a_sound_file_has_no_alert_and_leads_on_to_the_stock(site):
    page = site.get("start")
    absent = "card task", "card alerts", "aria-invalid", "Open the example", 'id="command"'
    assert [text for text in absent if text in page] == []
    assert "See the stock" in page
    assert "2 accepted, 1 rejected" in words(page)
    shown = controls(page)
    assert (shown["file:buildings"], shown["buildings:floors"]) == ("buildings.csv", "floors")


def test_an_empty_folder_offers_the_example_and_no_next_step(tmp_path):
    page = Visitor(tmp_path).get("start")
    assert "Open the example" in page
    assert [text for text in ("button primary", "card task") if text in page] == []


@pytest.mark.parametrize(
    ("name", "good", "bad", "cause"),
    [
        ("city", "Omsk", "Atlantis", "unknown_city"),
        ("encoding", "cp1251", "runes", "unknown_value"),
        ("known_heat", "52 GWh", "52 logs", "unknown_unit"),
        ("prices", "ua", "mars", "unknown_value"),
        ("meter_unit", "Gcal", "BTU", "unknown_value"),
        ("file:risers", "buildings.csv", "absent.csv", "unknown_value"),
        ("buildings:Ours", "floors", "heat", "unknown_value"),
    ],
)
def test_a_choice_is_blank_or_one_that_exists(site, name, good, bad, cause):
    with site.client.application.app_context():
        faults = [_fault(name, text, Form({}, {name: text})) for text in ("", good, bad)]
    assert [fault and fault.cause for fault in faults] == [None, None, cause]


@pytest.mark.parametrize(
    ("text", "other", "cause"),
    [
        ("floors", {"buildings:B": "floors"}, "twice"),
        ("floors", {"buildings:B": "flats"}, None),
        ("building_id", {"meters:B": "building_id"}, None),
        ("", {"buildings:B": ""}, None),
    ],
)
def test_two_columns_of_one_file_cannot_mean_the_same(text, other, cause):
    fault = _fault("buildings:A", text, Form({}, {"buildings:A": text} | other))
    assert (fault and fault.cause) == cause


@pytest.mark.parametrize(
    ("typed", "columns", "ignored"),
    [
        ({"buildings:A": "entrances"}, {"entrances": "A", "heat": "Q"}, ["B"]),
        ({"buildings:A": ""}, {"heat": "Q"}, ["B", "A"]),
        ({"buildings:B": "flats"}, {"floors": "A", "heat": "Q", "flats": "B"}, []),
        ({"meters:Q": ""}, {"floors": "A"}, ["B"]),
    ],
)
def test_a_heading_has_one_meaning_and_only_the_inventorys_can_be_ignored(typed, columns, ignored):
    before = Edits(columns={"floors": "A", "heat": "Q"}, ignored=["B"])
    assert _chosen(before, typed) == Edits(columns=columns, ignored=ignored)


def test_prices_follow_the_country_until_a_list_is_picked():
    following = Edits().with_page(prices_follow_country=True)
    assert _chosen(following, {"city": "Omsk"}) == following.but(city="Omsk")
    assert _chosen(following, {"prices": "ua"}) == Edits(prices="ua")


@pytest.mark.parametrize(
    ("role", "columns", "ignored"),
    [
        ("buildings", {"heat": "Q"}, []),
        ("meters", {"floors": "A"}, ["B"]),
        ("risers", {"floors": "A", "heat": "Q"}, ["B"]),
    ],
)
def test_a_new_file_drops_the_choices_of_columns_in_the_one_it_replaces(
    tmp_path, role, columns, ignored
):
    for name in ("buildings.csv", "meters.csv"):
        (tmp_path / name).write_text("the user's own")
    visitor, changed = Visitor(tmp_path), {"1": {"floors": "9"}}
    before = Edits(columns={"floors": "A", "heat": "Q"}, ignored=["B"], changed=changed)
    visitor.project.folder.change(lambda _: before)
    answer = visitor.client.post("/en/upload", data={role: (io.BytesIO(b"new"), "new.csv")})
    assert (answer.status_code, visitor.edits.page.files[role]) == (303, "new.csv")
    assert (visitor.edits.columns, visitor.edits.ignored) == (columns, ignored)
    assert visitor.edits.changed == changed


def test_neither_the_example_nor_an_empty_upload_adds_to_a_project(site):
    site.client.post("/en/example")
    site.client.post("/en/upload", data={"meters": (io.BytesIO(), "")})
    assert sorted(path.name for path in site.folder.iterdir()) == ["buildings.csv", "edits.toml"]
    assert site.edits == Edits()
