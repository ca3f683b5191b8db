"""A GeoJSON register as a grid: a row for each feature, and a column for each property."""

import json
import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from audit.errors import InputError
from audit.reading.formats.grid import Cell, Grid
from reports.messages import Message

# The whole file is parsed in memory, where it takes several times its size.
MAX_GEOJSON_BYTES = 200 * 2**20

# A JSON object. A table may begin with a brace too, as in {GUID};5;3000.
_JSON_OBJECT = re.compile(rb'(?:\xef\xbb\xbf)?[\s\x1e]*\{\s*"')
# White space, and the record separator of GeoJSON text sequences (RFC 8142).
_BETWEEN_OBJECTS = re.compile(r"[\s\x1e]*")
# Names of the coordinate systems that are longitude and latitude in degrees.
_IN_DEGREES = re.compile(r"CRS:?84$|\b4326$")
_FROM_GEOMETRY = ("latitude", "longitude", "footprint_m2")
# Along a meridian, on a sphere of the Earth's mean radius.
_METRES_PER_DEGREE = 6_371_000 * math.pi / 180

# Longitude and latitude, in degrees.
Point = tuple[float, float]
Row = dict[str, Cell]


def is_json_object(head: bytes) -> bool:
    """Tell from a file's first bytes whether it may be GeoJSON."""
    return _JSON_OBJECT.match(head) is not None


def geojson_grid(path: Path, encoding: str | None) -> Grid:
    """Read a feature collection, or one feature a line. Raises InputError for other JSON."""
    try:
        objects = _json_objects(_read_text(path, encoding))
        features = _features(objects)
        rows = [_properties(feature) for feature in features]
        notes = [Message("Each feature is a row. The first feature is called row 2.")]
        notes += _add_geometry(rows, features, objects[0].get("crs"))
    except RecursionError as error:
        raise InputError(Message("its JSON is nested too deeply")) from error
    headings = list(dict.fromkeys(name for row in rows for name in row))

    def grid_rows() -> Iterator[list[Cell]]:
        yield [*headings]
        for row in rows:
            yield [row.get(name, "") for name in headings]

    return Grid("GeoJSON", grid_rows, len(rows) + 1, notes=tuple(notes))


def _read_text(path: Path, encoding: str | None) -> str:
    if path.stat().st_size > MAX_GEOJSON_BYTES:
        raise InputError(
            Message(
                "it is larger than the limit of {limit} MB for GeoJSON; save its table as CSV",
                limit=MAX_GEOJSON_BYTES // 2**20,
            )
        )
    content = path.read_bytes()
    # The standard asks for UTF-8, so the option serves only for a file that breaks it.
    for name in filter(None, ("utf-8-sig", encoding)):
        try:
            return content.decode(name)
        except (UnicodeError, LookupError):
            continue
    raise InputError(Message("it is not in UTF-8; name its encoding with --encoding"))


def _json_objects(text: str) -> list[Any]:
    """Parse all the JSON values of the text. Integers stay text, so that long IDs stay exact."""
    decoder, position = json.JSONDecoder(parse_int=str), 0
    objects: list[Any] = []
    while True:
        gap = _BETWEEN_OBJECTS.match(text, position)
        position = gap.end() if gap else position
        if position == len(text):
            return objects
        try:
            value, position = decoder.raw_decode(text, position)
        except json.JSONDecodeError as error:
            raise InputError(
                Message(
                    "its JSON is damaged or cut short in line {line}, at character {column}",
                    line=error.lineno,
                    column=error.colno,
                )
            ) from error
        objects.append(value)


def _features(objects: list[Any]) -> list[dict[str, Any]]:
    features = []
    for value in objects:
        if _type_of(value) == "FeatureCollection" and isinstance(value.get("features"), list):
            features += value["features"]
        elif _type_of(value) == "Feature":
            features.append(value)
        else:
            raise InputError(
                Message(
                    "this is a JSON file with no GeoJSON features; give a CSV, XLSX, XLS, ODS or "
                    "GeoJSON file"
                )
            )
    if not features:
        raise InputError(Message("this GeoJSON file has no features"))
    for number, feature in enumerate(features, start=1):
        if _type_of(feature) != "Feature" or not isinstance(feature.get("properties") or {}, dict):
            raise InputError(Message("item {number} is not a GeoJSON feature", number=number))
    return features


def _type_of(value: Any) -> Any:
    return value.get("type") if isinstance(value, dict) else None


def _properties(feature: dict[str, Any]) -> Row:
    properties = dict(feature.get("properties") or {})
    # Some converters keep OpenStreetMap's tags in an object of their own.
    if isinstance(properties.get("tags"), dict):
        properties |= properties.pop("tags")
    # An ID such as "way/123" names the building. A bare number is often just its place in the file.
    feature_id = feature.get("id")
    if isinstance(feature_id, str) and not feature_id.isdecimal():
        properties.setdefault("feature id", feature_id)
    return {name: _cell(value) for name, value in properties.items()}


def _cell(value: Any) -> Cell:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, str | float):
        return value
    if isinstance(value, list):
        return "; ".join(str(_cell(item)) for item in value)
    return json.dumps(value, ensure_ascii=False)


def _add_geometry(rows: list[Row], features: list[dict[str, Any]], crs: Any) -> list[Message]:
    """Give each row its position and its footprint. Returns notes on what could not be used."""
    if not _is_in_degrees(crs):
        return [
            Message(
                "The coordinates are not longitude and latitude, so positions are not read. "
                "Export the file in WGS 84 (EPSG:4326)."
            )
        ]
    unread = 0
    for row, feature in zip(rows, features, strict=True):
        if feature.get("geometry") is None:
            continue
        try:
            figures = _position_and_footprint(feature["geometry"])
        except (KeyError, TypeError, ValueError):
            unread += 1
            continue
        for name, figure in zip(_FROM_GEOMETRY, figures, strict=True):
            if figure is not None and row.get(name, "") == "":
                row[name] = figure
    if not unread:
        return []
    return [
        Message(
            "Features that get no position, because their geometry is damaged or is not in "
            "degrees of longitude and latitude: {count:,}.",
            count=unread,
        )
    ]


def _is_in_degrees(crs: Any) -> bool:
    """Only files older than RFC 7946 name their coordinate system."""
    properties = crs.get("properties") if isinstance(crs, dict) else None
    if not isinstance(properties, dict):
        return True
    return _IN_DEGREES.search(str(properties.get("name", properties.get("code")))) is not None


def _position_and_footprint(geometry: dict[str, Any]) -> tuple[float, float, float | None]:
    """Return the latitude and longitude of the middle of its extent, and its area in m²."""
    is_collection = geometry["type"] == "GeometryCollection"
    points: list[Point] = []
    footprint_m2 = 0.0
    for part in geometry["geometries"] if is_collection else [geometry]:
        coordinates = part["coordinates"]
        points += _points(coordinates)
        polygons = {"Polygon": [coordinates], "MultiPolygon": coordinates}.get(part["type"], [])
        for outline, *courtyards in polygons:
            footprint_m2 += _ring_area_m2(outline) - sum(map(_ring_area_m2, courtyards))
    longitudes, latitudes = zip(*points, strict=True)
    return _middle(latitudes), _middle(longitudes), round(footprint_m2, 1) or None


def _middle(degrees: tuple[float, ...]) -> float:
    return round((min(degrees) + max(degrees)) / 2, 7)


def _points(coordinates: Any) -> list[Point]:
    """Return all positions in lists of any depth. Raises ValueError unless they are in degrees."""
    if not isinstance(coordinates, list) or not coordinates:
        raise ValueError
    if isinstance(coordinates[0], list):
        return [point for inner in coordinates for point in _points(inner)]
    longitude, latitude = map(float, coordinates[:2])
    if not (abs(longitude) <= 180 and abs(latitude) <= 90):
        raise ValueError
    return [(longitude, latitude)]


def _ring_area_m2(ring: Any) -> float:
    """Apply the shoelace formula, on a plane that touches the Earth at the ring's first point."""
    points = _points(ring)
    first_longitude, first_latitude = points[0]
    east_m_per_degree = _METRES_PER_DEGREE * math.cos(math.radians(first_latitude))
    east_m = [(longitude - first_longitude) * east_m_per_degree for longitude, _ in points]
    north_m = [(latitude - first_latitude) * _METRES_PER_DEGREE for _, latitude in points]
    twice_area_m2 = sum(
        east_m[at - 1] * north_m[at] - east_m[at] * north_m[at - 1] for at in range(len(points))
    )
    return abs(twice_area_m2) / 2
