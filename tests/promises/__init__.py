"""Programs written against release d94bd55 keep working, and what it stored opens whole.

`stored_295f89b/` holds what a later release added: a project of `serve` and a folder of `verify`.
`stored/` is as d94bd55 wrote it, and `released.json` lists what it offered. Neither is ever
changed: a later version may add to them, and its figures may differ.
"""

import json
from pathlib import Path

STORED = Path(__file__).parent / "stored"
RELEASED = json.loads((STORED.parent / "released.json").read_text(encoding="utf-8"))
STORED_LATER = STORED.with_name("stored_295f89b")
