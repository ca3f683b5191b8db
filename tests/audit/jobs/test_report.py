"""How the attachments of `report` are named."""

import pytest

import audit
from audit.jobs.report import _attachments


@pytest.mark.parametrize(
    ("given", "names"),
    [
        ((), ()),
        ("", ()),
        ("roadmap, class,", ("class", "roadmap")),
        (["roadmap", "roadmap"], ("roadmap",)),
    ],
)
def test_attachments_are_named_in_any_order_and_with_commas(given, names):
    assert _attachments(given) == names


def test_the_first_unknown_attachment_is_named():
    with pytest.raises(audit.InputError, match=r"takes class and roadmap, not map$"):
        _attachments("photo,class,map")
