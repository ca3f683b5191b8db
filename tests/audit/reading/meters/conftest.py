from dataclasses import replace

import pytest

from audit.reading.meters import read_meters
from audit.reading.options import ReadOptions
from tests.periods import periods_of


@pytest.fixture
def meters(write):
    def meters(source, **options):
        source = write(source) if isinstance(source, str) else source
        found = read_meters(source, ReadOptions(**options))
        listed = {name: periods_of(log) for name, log in found.by_building.items()}
        return replace(found, by_building=listed)

    return meters


@pytest.fixture
def read_back(meters):
    """The only building's periods, as (start, days, MWh)."""

    def read_back(source, **options):
        (periods,) = meters(source, **options).by_building.values()
        return [(str(one.start), one.days, round(one.heat_kwh / 1000, 6)) for one in periods]

    return read_back
