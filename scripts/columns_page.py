"""Writes docs/columns.md from the declarations in audit/reading/data/columns."""

from pathlib import Path

from audit.reading.cells.text import data_file
from audit.reading.tables.columns import KINDS, Catalogue, Column, catalogue

PAGE = Path(__file__).parents[1] / "docs" / "columns.md"

_INTRODUCTION = """# Columns

Every column of every input file. A blank cell gets the default, and a report marks it as an
estimate; [estimates](methods/estimates.md) has the rules. A value outside its range gives a warning
and the default, or rejects the row if the column is required. [Inputs](inputs.md) tells which other
headings and formats are understood.
"""
_SYMBOLS = {
    "area": "m²", "length": "m", "diameter": "mm", "days": "days", "angle": "°", "percent": "%",
    "temperature": "°C", "per_hour": "1/h", "u_value": "W/(m²·K)", "conductance": "W/K",
    "watts": "W", "kilowatts": "kW", "watts_per_area": "W/m²", "energy_per_area": "kWh/m²",
    "mass_flow": "kg/h", "volume_flow": "m³/h",
}  # fmt: skip


def page() -> str:
    lines = [_INTRODUCTION]
    for kind in KINDS:
        lines += [f"## {kind.capitalize()}\n", "| Column | Meaning | Unit | Default | Range |"]
        lines.append("|---|---|---|---|---|")
        for name, column in catalogue(kind).columns.items():
            unit = column.symbol or _SYMBOLS.get(column.unit or "", "")
            default = f"serves `{column.serves}`" if column.serves else column.default
            allowed = _allowed(catalogue(kind), column)
            lines.append(f"| `{name}` | {column.meaning} | {unit} | {default} | {allowed} |")
        lines.append("")
    return "\n".join(lines)


def _allowed(columns: Catalogue, column: Column) -> str:
    lists = data_file("words.toml") | {"wall_material": data_file("construction.toml")["words"]}
    choices = column.choices or [key for key in lists.get(column.type, ()) if key != "unknown"]
    return ", ".join(map(str, choices)) or columns.limits(column.name).replace("-", "−")


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
