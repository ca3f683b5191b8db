import json

import pytest

from audit.errors import InputError
from audit.reading.buildings.inventory import Inventory, ReadOptions
from audit.reading.formats import geojson

TAGS = {"building": "apartments", "building:levels": "5", "total_area": 3500.5}
POINT = {"type": "Point", "coordinates": [49, 55.8, 120]}


def feature(geometry=POINT, **properties):
    return {"type": "Feature", "properties": TAGS | properties, "geometry": geometry}


def collection(*features, **members):
    content = {"type": "FeatureCollection", "features": features, **members}
    return json.dumps(content, ensure_ascii=False, indent=1)


def box(west, south, east, north):
    return [[west, south], [east, south], [east, north], [west, north], [west, south]]


# At 60° N, 0.001° is 55.6 m to the east and 111.2 m to the north. So this is 55.6 by 22.24 m.
OUTLINE, OUTLINE_M2 = box(30.0, 60.0, 30.001, 60.0002), 1236.4


def test_tags_are_headings_and_the_point_is_the_position(read):
    address = {"addr:street": "Мира", "addr:housenumber": 4, "start_date": "1971", "note": None}
    home, school = read(collection(feature(**address), feature(building="school")))
    values = home.values
    assert (home.row, home.building_id, values.floors, values.area_m2) == (2, "Мира, 4", 5, 3500.5)
    assert (values.year_built, values.latitude, values.longitude) == (1971, 55.8, 49)
    assert (values.non_residential, school.values.non_residential) == (None, True)


@pytest.mark.parametrize(
    ("geometry", "footprint_m2"),
    [
        ({"type": "Polygon", "coordinates": [OUTLINE]}, OUTLINE_M2),
        ({"type": "Polygon", "coordinates": [OUTLINE[::-1]]}, OUTLINE_M2),
        ({"type": "MultiPolygon", "coordinates": [[OUTLINE], [OUTLINE]]}, 2 * OUTLINE_M2),
        (
            {
                "type": "Polygon",
                "coordinates": [OUTLINE, box(30.0002, 60.00005, 30.0007, 60.00015)],
            },
            0.75 * OUTLINE_M2,
        ),
        (
            {
                "type": "GeometryCollection",
                "geometries": [{"type": "Polygon", "coordinates": [OUTLINE]}],
            },
            OUTLINE_M2,
        ),
    ],
)
def test_an_outline_gives_its_middle_and_its_area(write, geometry, footprint_m2):
    headings, cells = geojson.geojson_grid(write(collection(feature(geometry))), None).rows()
    row = dict(zip(headings, cells, strict=True))
    assert (row["latitude"], row["longitude"]) == (60.0001, 30.0005)
    assert row["footprint_m2"] == pytest.approx(footprint_m2, abs=0.2)


def test_a_named_feature_has_its_id_but_a_numbered_one_has_not(read):
    named, numbered = read(collection(feature() | {"id": "way/7"}, feature() | {"id": 1}))
    assert (named.building_id, numbered.building_id) == ("way/7", "row-3")


def test_a_long_id_nested_tags_and_flags(read):
    properties = {"id": 12345678901234567890, "tags": TAGS, "condemned": True}
    (building,) = read(collection(feature() | {"properties": properties}))
    assert (building.building_id, building.values.condemned) == ("12345678901234567890", True)


def test_one_feature_a_line(read):
    lines = "".join(f"\x1e{json.dumps(feature(total_area=area))}\n" for area in (3000, 4000))
    assert [building.values.area_m2 for building in read(lines)] == [3000, 4000]


@pytest.mark.parametrize(
    ("coordinates", "crs", "note"),
    [
        ([49, 55], "urn:ogc:def:crs:OGC:1.3:CRS84", None),
        ([49, 55], "EPSG:4326", None),
        ([49, 55], "urn:ogc:def:crs:EPSG::3857", "WGS 84"),
        ([181, 55], None, "latitude: 1."),
        ([49, 91], None, "latitude: 1."),
        ([], None, "latitude: 1."),
    ],
)
def test_only_degrees_give_a_position(write, fallback, coordinates, crs, note):
    members = {"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}
    text = collection(feature({"type": "Point", "coordinates": coordinates}), **members)
    inventory = Inventory(write(text), ReadOptions(fallback))
    (building,) = inventory
    assert (building.values.latitude, building.warnings) == (None if note else 55, ())
    assert (note or "row 2") in inventory.notes[-1]


def test_another_encoding_must_be_named(read, write):
    path = write(collection(feature(address="Мира 1")), "cp1251")
    assert read(path, encoding="cp1251")[0].building_id == "Мира 1"
    with pytest.raises(InputError, match="--encoding"):
        read(path)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (collection(), "has no features"),
        (collection(feature())[:-20], "cut short in line"),
        (collection(feature(), 7), "item 2 is not"),
        ('{"type": "Topology"}', "JSON file with no GeoJSON features"),
        ('{"a": ' + "[" * 100_000, "nested too deeply"),
    ],
    ids=range(5),
)
def test_what_is_no_register_is_refused(read, text, reason):
    with pytest.raises(InputError, match=reason):
        read(text)


def test_the_size_has_a_limit(read, monkeypatch):
    monkeypatch.setattr(geojson, "MAX_GEOJSON_BYTES", 100)
    with pytest.raises(InputError, match="limit"):
        read(collection(feature()))
