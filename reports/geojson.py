"""The funded buildings as GeoJSON (RFC 7946), for a GIS."""

import json
import math
from collections.abc import Iterator
from typing import Any

import pandas as pd

from rules.plan.sums import PLAN_COLUMNS
from rules.stock.map import Places


def plan_geojson(funded: pd.DataFrame, places: Places) -> Iterator[bytes]:
    """Yield the file in pieces: a point with plan.csv's columns for each building with a place."""
    placed = funded.dropna(subset=["latitude", "longitude"])
    yield b'{"type": "FeatureCollection", "features": ['
    for position, values in enumerate(placed.itertuples(index=False)):
        row = dict(zip(placed.columns, values, strict=True))
        feature = {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [row["longitude"], row["latitude"]]},
            "properties": {name: _json_value(row[name]) for name in PLAN_COLUMNS}
            | {"far_from_stock": bool(places.outside[row["building"]])},
        }
        text = json.dumps(feature, ensure_ascii=False, allow_nan=False)
        yield (b",\n" if position else b"\n") + text.encode(errors="replace")
    yield b"\n]}\n"


def _json_value(value: Any) -> Any:
    return None if isinstance(value, float) and not math.isfinite(value) else value
