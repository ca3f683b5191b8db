"""The first address, the page's own files, links, and the answers while work is under way."""

from types import SimpleNamespace

import pytest
from flask import g

from audit.config.edits_file import Edits
from audit.web.app import create_app
from audit.web.rendering import command, here, link
from audit.web.tasks import NotReadyError
from tests.audit.web.support import Visitor


@pytest.fixture
def empty(tmp_path):
    return Visitor(tmp_path)


@pytest.mark.parametrize(
    ("option", "accepted", "lang"),
    [(None, "uk,en;q=0.5", "uk"), (None, "de", "en"), ("ru", "uk", "ru")],
)
def test_the_page_opens_in_the_options_language_or_the_browsers(empty, option, accepted, lang):
    client = create_app(empty.project, option).test_client()
    answer = client.get("/", headers={"Accept-Language": accepted})
    assert (answer.status_code, answer.location) == (303, f"/{lang}/start")


def test_the_pages_own_files_are_cached_and_its_screens_are_not(empty):
    for name, kind in (("page.css", "text/css"), ("page.js", "text/javascript")):
        answer = empty.client.get(f"/en/{name}")
        assert (answer.mimetype, answer.cache_control.no_store) == (kind, False)
    assert empty.client.get("/en/stock").cache_control.no_store
    empty.get("unknown.ttf", status=404)


def test_a_file_that_is_too_large_is_told_the_limit(empty):
    empty.client.application.config["MAX_CONTENT_LENGTH"] = 10
    answer = empty.client.post("/en/upload", data={"buildings": "x" * 11})
    assert answer.status_code == 413
    assert "larger than 100 MB" in answer.text


def test_while_files_are_read_only_start_and_a_new_building_are_shown(empty, monkeypatch):
    def wait(*_):
        task = SimpleNamespace(name="reading", fault="", is_cancelled=False, total=0)
        raise NotReadyError(task)

    monkeypatch.setattr(empty.project, "follow_country", wait)
    names = "start", "new", "page.js", "stock", "meters"
    statuses = [empty.client.get(f"/en/{name}").status_code for name in names]
    assert statuses == [200, 200, 200, 202, 202]
    assert empty.client.post("/en/pin", data={"back": "plan"}).status_code == 303
    monkeypatch.setattr(empty.project, "has_buildings", wait)
    assert empty.client.post("/en/building?id=1").status_code == 503


def test_a_link_keeps_the_query_but_for_what_is_changed_or_blank(empty):
    assert (link("stock", q=""), link("building", id="a b&c")) == ("stock", "building?id=a+b%26c")
    with empty.client.application.test_request_context("/en/stock?q=mira&page=2&sort=cost"):
        assert here(page=None, sort="-cost") == "stock?q=mira&sort=-cost"


@pytest.mark.parametrize(("lang", "option"), [("en", ""), ("uk", " --lang uk")])
def test_a_command_names_any_language_but_english(empty, lang, option):
    (empty.folder / "buildings.csv").touch()
    with empty.client.application.app_context():
        g.lang = lang
        line = command("assess", Edits(), "stock")
    assert line == f"heataudit assess buildings.csv{option} -o out/stock"
