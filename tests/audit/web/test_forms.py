"""A posted form, against what it had shown and what is stored by now."""

import json

import pytest
from flask import Flask
from werkzeug.exceptions import BadRequest

from audit.web.forms import FieldFault, Form

APP = Flask(__name__)


def posted(stored, seen, **fields):
    with APP.test_request_context(method="POST", data={"seen": json.dumps(seen), **fields}):
        return Form.posted(stored)


@pytest.mark.parametrize(
    ("now", "fields", "sound", "is_conflict"),
    [
        ("5", {"floors": " 5 "}, {}, False),
        ("5", {}, {}, False),
        ("5", {"floors": " 9 "}, {"floors": "9"}, False),
        ("5", {"floors": ""}, {"floors": ""}, False),
        # Another tab has put 7.
        ("7", {"floors": "5"}, {}, False),
        ("7", {"floors": "7"}, {}, False),
        ("7", {"floors": "9"}, {}, True),
        ("7", {"floors": "9", "insist": "flats"}, {}, True),
        ("7", {"floors": "9", "insist": "floors"}, {"floors": "9"}, False),
    ],
)
def test_a_change_is_taken_unless_another_tab_came_first(now, fields, sound, is_conflict):
    form = posted({"floors": now}, {"floors": "5"}, **fields)
    assert form.sound == sound
    assert form.faults == ({"floors": FieldFault("conflict", "7")} if is_conflict else {})


def test_after_saving_a_conflict_keeps_its_text_and_what_the_user_had_seen():
    form = posted(
        {"floors": "7", "flats": "", "city": ""}, {"floors": "5"}, floors="9", flats="6,0"
    )
    saved = form.after_saving({"floors": "7", "flats": "6", "city": ""})
    assert [saved.text(name) for name in ("floors", "flats", "city")] == ["9", "6", ""]
    assert json.loads(saved.seen) == {"floors": "5", "flats": "6"}


def test_a_form_that_does_not_say_what_it_showed_is_refused():
    with pytest.raises(BadRequest):
        posted({"floors": "5"}, ["5"])
