"""What a reader needs to know beyond the file itself."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from audit.climate.site import Climate
from audit.reading.formats.opening import Source
from audit.reading.tables.row_models import BUILT_IN_EMITTERS


@dataclass(frozen=True)
class ReadOptions:
    # For rows with no usable climate of their own.
    climate: Climate | None = None
    encoding: str | None = None
    # For a meter file that names no unit, and one whose readings lack the weather.
    meter_unit: str | None = None
    temperatures: "Source | None" = None
    # Our column name = the file's heading.
    columns: Mapping[str, str] = field(default_factory=dict)
    emitters: Collection[str] = BUILT_IN_EMITTERS
    # Heated area over the area of the flats: stairs, halls and partitions. Assumed.
    flats_to_heated_area: float = 1.15
    # Those of `columns` that another file of the run has, and that this one therefore may lack.
    found_elsewhere: Collection[str] = ()
