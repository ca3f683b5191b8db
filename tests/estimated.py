"""The estimates of a block, made without reading a file or choosing any works.

The block is the panel block of `support`, in a season of 200 days at −3 °C and a design cold of
−25 °C. That is 4,600 degree days.
"""

from dataclasses import replace
from functools import cache

from audit.estimate.cohort import build_cohort, describe
from audit.reading.tables.row_models import RiserRow
from audit.sources import Request, Sources
from tests.support import ILLUSTRATIVE, blocks

# Of air, by its 0.34 Wh/(m³·K) and 1,005 J/(kg·K).
KG_M3 = 0.34 * 3600 / 1005
# 3 m³/h for a m² of living floor, which is 55 % of the heated floor.
NORM_M3_H_M2 = 1.65
# SP 50.13330 at 4,600 degree days.
REQUIRED_M2K_W = {"wall": 3.01, "window": 0.66, "roof": 4.5, "floor": 3.97}


@cache
def _usual():
    climate = {"t_design_c": -25, "heating_days": 200, "t_season_mean_c": -3}
    sources = Sources(Request(blocks(climate), config=ILLUSTRATIVE))
    (case,) = sources
    return case.building, sources.settings.for_country("ru")


def settings_with(typology=None, **sections):
    """The usual settings, with some values of these sections and of the typology's changed."""
    usual = _usual()[1]
    changed = {
        name: getattr(usual, name).model_copy(update=values) for name, values in sections.items()
    }
    tables = {name: usual.typology[name] | values for name, values in (typology or {}).items()}
    return usual.model_copy(update=changed | {"typology": usual.typology | tables})


def building_of(climate=None, **cells):
    usual = _usual()[0]
    return replace(
        usual,
        values=usual.values.model_copy(update=cells),
        climate=replace(usual.climate, **(climate or {})),
    )


def described(settings=None, **cells):
    return describe([building_of(**cells)], (), settings or settings_with())[0]


def cohort_of(settings=None, risers=(), **cells):
    return build_cohort([building_of(**cells)], [risers], settings or settings_with())


def riser(floors=range(1, 6), name="a", **cells):
    """The rows of a surveyed riser, with the same cells on each floor."""
    cells = {"building_id": "0", "riser_id": name, "sections": 10} | cells
    return [RiserRow(floor=floor, **cells) for floor in floors]
