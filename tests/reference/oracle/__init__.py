"""The manual's methods once more, solved to convergence. It imports nothing of the product.

estimates → design → year is a building today, and its year rests on node and balance. Then come
works, money, packages, ranges and rating.
What settings.toml leaves to the product's typology stands at the top of the file that uses it.
"""

import tomllib
from pathlib import Path

SETTINGS_FILE = Path(__file__).parent.parent / "settings.toml"
SETTINGS = tomllib.loads(SETTINGS_FILE.read_text(encoding="utf-8"))
ASSUMED, WORKS, MONEY = SETTINGS["assumptions"], SETTINGS["works"], SETTINGS["money"]
LIMITS, TYPICAL = SETTINGS["limits"], SETTINGS["typology"]
ELEMENTS = ("wall", "window", "roof", "floor")
