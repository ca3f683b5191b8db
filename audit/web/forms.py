"""A posted form, set against what it showed and what is stored now."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field

from flask import abort, request


@dataclass(frozen=True)
class FieldFault:
    """Why a field is not saved. `cause` is a reader's, or one of the page's in `words.CAUSES`."""

    cause: str
    reason: str = ""


@dataclass
class Form:
    """The fields of a screen. `stored` is each field's text as it stands in the folder."""

    stored: dict[str, str]
    # What the user changed and is not stored yet. It stays in its field until it is.
    typed: dict[str, str] = field(default_factory=dict)
    faults: dict[str, FieldFault] = field(default_factory=dict)
    # What the user had seen in fields that another tab has changed. It holds until they insist.
    outdated: dict[str, str] = field(default_factory=dict)

    @classmethod
    def posted(cls, stored: dict[str, str], given: Mapping[str, str] | None = None) -> "Form":
        """Return the form of this request, with the fields that the user has changed.

        A field that another tab has changed meanwhile gets a fault, unless the user insists.
        """
        seen, form = seen_by_user(), cls(stored)
        for name, now in stored.items():
            before = seen.get(name, "")
            text = (request.form if given is None else given).get(name, before).strip()
            if text not in (before.strip(), now):
                form.typed[name] = text
                if before != now and request.form.get("insist") != name:
                    form.outdated[name] = before
                    form.faults[name] = FieldFault("conflict", now)
        return form

    @property
    def sound(self) -> dict[str, str]:
        """The typed fields that have no fault."""
        return {name: text for name, text in self.typed.items() if name not in self.faults}

    @property
    def seen(self) -> str:
        """What the form shows, as JSON. The browser sends it back with the next change."""
        return json.dumps(
            {name: text for name, text in (self.stored | self.outdated).items() if text}
        )

    def text(self, name: str) -> str:
        """Return what a field shows."""
        return self.typed.get(name, self.stored.get(name, ""))

    def after_saving(self, stored: dict[str, str]) -> "Form":
        """Return the form once its sound fields are stored. The refused ones keep their text."""
        unsaved = {name: text for name, text in self.typed.items() if name in self.faults}
        return Form(stored, unsaved, self.faults, self.outdated)


def seen_by_user() -> dict[str, str]:
    """Return the stored texts that the posted form had shown."""
    try:
        return {name: str(text) for name, text in json.loads(request.form["seen"]).items()}
    except (ValueError, AttributeError):
        abort(400)
