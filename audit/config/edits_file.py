"""The edits file: changes to the inputs that leave the user's own files as they are."""

import difflib
from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError, field_validator

from audit.config.price_lists import price_list_names
from audit.config.settings_file import first_fault, read_toml
from audit.errors import InputError
from audit.reading.tables.columns import catalogue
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
    """Commands take these as arguments, and do not read them here."""

    # By the option that takes it: the name of a file in the folder, or "" for none.
    files: dict[str, str] = {}
    # The page keeps `prices` to the list of the buildings' country, until the user picks one.
    prices_follow_country: bool = False
    plan: Cells = {}
    include: list[str] = []
    exclude: list[str] = []


class Edits(_Table):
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
    page: PageChoices = PageChoices()

    @field_validator("prices")
    @classmethod
    def _name_a_list(cls, name: str) -> str:
        if name and name not in price_list_names():
            raise ValueError(f"should be one of {', '.join(price_list_names())}")
        return name

    @field_validator("changed", "added")
    @classmethod
    def _name_columns(cls, buildings: dict[str, Cells]) -> dict[str, Cells]:
        known = catalogue("buildings").columns.keys() - {"building_id"}
        for building_id, cells in buildings.items():
            if not building_id.strip():
                raise ValueError("a building's ID is blank")
            for name in cells.keys() - known:
                close = difflib.get_close_matches(name, sorted(known), n=1)
                hint = f"; did you mean {close[0]}?" if close else ""
                raise ValueError(f'"{building_id}" has {name}, which is no column to edit{hint}')
        return buildings

    def options_under(self, request: Any) -> dict[str, Any]:
        """The choices here that the request's own options leave open."""
        is_open = {name: not getattr(request, name, True) for name in OPTIONS}
        is_open["city"] &= not request.weather
        return {name: value for name in OPTIONS if is_open[name] and (value := getattr(self, name))}

    def over(self, settings: Settings) -> Settings:
        taken = set(self.columns.values())
        kept = {name: text for name, text in settings.columns.items() if text not in taken}
        return settings.model_copy(update={"columns": kept | self.columns})

    def cells_of(self, building_id: str) -> Cells:
        return self.added.get(building_id, {}) | self.changed.get(building_id, {})

    def with_cells(self, building_id: str, cells: Cells) -> "Edits":
        changed = {name: one for name, one in self.changed.items() if name != building_id}
        if building_id in self.added:
            return self.but(changed=changed, added=self.added | {building_id: cells})
        return self.but(changed=self.changed | {building_id: cells} if cells else changed)

    def but(self, **fields: Any) -> "Edits":
        return self.model_copy(update=fields)

    def with_page(self, **fields: Any) -> "Edits":
        return self.but(page=self.page.model_copy(update=fields))

    def text(self) -> str:
        import tomli_w

        return _PREFACE + tomli_w.dumps(self.model_dump(exclude_defaults=True))


def read_edits(path: Path) -> Edits:
    try:
        return Edits(**read_toml(path))
    except ValidationError as error:
        raise InputError(f"{path}: {first_fault(error)}") from error
