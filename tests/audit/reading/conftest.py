import pytest

from audit.climate.site import Climate
from audit.reading.buildings.inventory import Inventory, ReadOptions


@pytest.fixture
def fallback():
    return Climate("Fallback", "station", -30.0, 220.0, -5.0, country="ru", frost_days=150.0)


@pytest.fixture
def write(tmp_path):
    def write(content, encoding="utf-8", name="input.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode(encoding) if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def read(write, fallback):
    """The items of a buildings file with this text, or of this path or DataFrame."""

    def read(source, **options):
        source = write(source) if isinstance(source, str) else source
        return list(Inventory(source, ReadOptions(**{"climate": fallback, **options})))

    return read


@pytest.fixture
def one(read):
    """The item of a five-floor block with these further cells."""

    def one(**cells):
        cells = {"floors": 5, "area_m2": 3000, **cells}
        cells = {name: value for name, value in cells.items() if value is not None}
        (item,) = read(";".join(cells) + "\n" + ";".join(map(str, cells.values())))
        return item

    return one
