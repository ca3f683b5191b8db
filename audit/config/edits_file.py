"""The edits file: changes to the inputs that leave the user's own files as they are."""

import difflib
from collections.abc import Iterable
from itertools import count
from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError, field_validator

from audit.config.price_lists import price_list_names
from audit.config.toml_file import first_fault, read_toml
from audit.errors import InputError, in_file
from audit.hints import did_you_mean
from audit.reading.buildings.identity import RowFinder, RowIdentity
from audit.reading.tables.columns import catalogue
from reports.messages import Message, joined
from rules.settings import Settings

OPTIONS = ("city", "prices", "meter_unit", "encoding", "known_heat")
_PREFACE = """\
# Written by `heataudit serve`, and read by any command with --edits. See docs/page.md.
# You may change it by hand, but the page does not keep comments.

"""


def _as_typed(value: Any) -> Any:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return str(value) if isinstance(value, int | float) else value


# By column, as it would be typed into a cell. A blank asks for the estimate.
Cells = dict[str, Annotated[str, BeforeValidator(_as_typed)]]


class _Table(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class PageChoices(_Table):
    """Choices that only the page reads. Commands take them as arguments instead."""

    # By the option that takes it: the name of a file in the folder, or "" for none.
    files: dict[str, str] = {}
    # The page keeps `prices` to the list of the buildings' country, until the user picks one.
    prices_follow_country: bool = False
    plan: Cells = {}
    include: list[str] = []
    exclude: list[str] = []


class Edits(_Table):
    """The content of an edits file. It is frozen, so its methods return changed copies."""

    # Each holds where the option of that name is not given.
    city: str = ""
    prices: str = ""
    meter_unit: str = ""
    encoding: str = ""
    known_heat: str = ""
    # Our column name = the file's heading, over those in the settings.
    columns: dict[str, str] = {}
    # Headings of the inventory that are not to be read.
    ignored: list[str] = []
    # By building ID.
    changed: dict[str, Cells] = {}
    added: dict[str, Cells] = {}
    # By the names in `changed`: what the row held, where it has no ID of its own.
    rows: dict[str, RowIdentity] = {}
    page: PageChoices = PageChoices()

    @field_validator("prices")
    @classmethod
    def _name_a_list(cls, name: str) -> str:
        if name and name not in price_list_names():
            raise ValueError(
                Message("should be one of {names}", names=", ".join(price_list_names()))
            )
        return name

    @field_validator("changed", "added")
    @classmethod
    def _name_columns(cls, buildings: dict[str, Cells]) -> dict[str, Cells]:
        for building_id, cells in buildings.items():
            if not building_id.strip():
                raise ValueError(Message("a building's ID is blank"))
            _require_columns(building_id, cells)
        return buildings

    @field_validator("rows")
    @classmethod
    def _rows_name_columns(cls, rows: dict[str, RowIdentity]) -> dict[str, RowIdentity]:
        for building_id, identity in rows.items():
            _require_columns(building_id, identity.cells)
        return rows

    def options_under(self, request: Any) -> dict[str, Any]:
        """Return the options that this file sets, and that the request has but leaves blank."""
        blank = [name for name in OPTIONS if hasattr(request, name) and not getattr(request, name)]
        options = {name: getattr(self, name) for name in blank if getattr(self, name)}
        if request.weather:
            options.pop("city", None)
        return options

    def over(self, settings: Settings) -> Settings:
        """Return the settings with this file's headings in the place of their own."""
        taken = set(self.columns.values())
        kept = {name: text for name, text in settings.columns.items() if text not in taken}
        return settings.model_copy(update={"columns": kept | self.columns})

    def cells_by_name(self) -> dict[str, Cells]:
        """Return all changed and added cells, by the names that this file gives the buildings."""
        return {
            name: self.added.get(name, {}) | self.changed.get(name, {})
            for name in (*self.changed, *self.added)
        }

    def cells_by_building(self, finder: RowFinder) -> dict[str, Cells]:
        """Return the cells that apply, by the IDs that the buildings have in the inventory now."""
        cells = self.cells_by_name()
        return {building_id: cells[name] for building_id, name in self._names(finder).items()}

    def held_back(self, finder: RowFinder) -> dict[str, str]:
        """Return the reason for each edit whose building cannot be told, by its name here."""
        return finder.place(self.changed, self.rows).held_back

    def with_cells(self, building_id: str, cells: Cells, finder: RowFinder) -> "Edits":
        """Return the edits with these cells in the place of all the building's earlier ones."""
        replaced = {self._names(finder).get(building_id)}
        # An edit that was held back is done with once it has been entered again.
        is_held_back = building_id in self.held_back(finder)
        if is_held_back and self.changed[building_id].items() <= cells.items():
            replaced.add(building_id)
        changed = {name: kept for name, kept in self.changed.items() if name not in replaced}
        rows = {name: identity for name, identity in self.rows.items() if name in changed}
        if building_id in self.added:
            return self.but(changed=changed, rows=rows, added=self.added | {building_id: cells})
        if cells:
            name = _free_name(building_id, changed)
            changed[name] = cells
            if identity := finder.identity_of(building_id):
                rows[name] = identity
        return self.but(changed=changed, rows=rows)

    def _names(self, finder: RowFinder) -> dict[str, str]:
        """Return this file's name for each edited building, by the ID that it has now."""
        placement = finder.place(self.changed, self.rows)
        names = {
            name: name
            for name in (*self.changed, *self.added)
            if name not in placement.rows and name not in placement.held_back
        }
        for name, row in placement.rows.items():
            if building_id := finder.name_of(row):
                names[building_id] = name
        return names

    def but(self, **fields: Any) -> "Edits":
        """Return a copy with these fields changed."""
        return self.model_copy(update=fields)

    def with_page(self, **fields: Any) -> "Edits":
        """Return a copy with these fields of `page` changed."""
        return self.but(page=self.page.model_copy(update=fields))

    def text(self) -> str:
        """Return the TOML text that `read_edits` reads back."""
        import tomli_w

        return _PREFACE + tomli_w.dumps(self.model_dump(exclude_defaults=True))


def read_edits(path: Path) -> Edits:
    """Read an edits file. Raises InputError, which names the file and the key."""
    try:
        return Edits(**read_toml(path))
    except ValidationError as error:
        raise InputError(in_file(path, first_fault(error))) from error


def _require_columns(building_id: str, columns: Iterable[str]) -> None:
    known = sorted(catalogue("buildings").columns.keys() - {"building_id"})
    for column in columns:
        if column not in known:
            reason = Message(
                '"{name}" has {column}, which is no column to edit', name=building_id, column=column
            )
            hint = did_you_mean(difflib.get_close_matches(column, known, n=1))
            raise ValueError(joined([reason, hint], "; "))


def _free_name(building_id: str, taken: dict[str, Cells]) -> str:
    """Another building's edit may have the name, from a time when the rows stood otherwise."""
    if building_id not in taken:
        return building_id
    numbered = (f"{building_id} ({number})" for number in count(2))
    return next(name for name in numbered if name not in taken)
