"""What the calculators share: the --json flag and the printing of a result."""

import json
import sys
from collections.abc import Mapping, Sequence
from typing import Any

import click

json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON instead of a table.")


def print_result(result: Mapping[str, Any], as_json: bool) -> None:
    """Print single values as one table, and each list of rows as a table of its own."""
    if as_json:
        # Escaped where a code page would change the signs, and perhaps into quotes.
        escape = not (sys.stdout.encoding or "").lower().startswith("utf")
        click.echo(
            json.dumps(result, indent=2, ensure_ascii=escape, allow_nan=False, default=_plain)
        )
        return

    single = [
        {"quantity": key, "value": value} for key, value in result.items() if not _is_table(value)
    ]
    _print_table(None, single)
    for key, value in result.items():
        if _is_table(value):
            _print_table(key, value)


def _print_table(title: str | None, rows: Sequence[Mapping[str, Any]]) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(title=title, box=box.SIMPLE_HEAD, title_justify="left")
    for heading, value in rows[0].items():
        table.add_column(heading, justify="left" if isinstance(value, str) else "right")
    for row in rows:
        table.add_row(*(Text(_cell(value)) for value in row.values()))
    # Wide enough that no heading is cut: a name's last letters are its unit.
    Console(width=max(Console().width, sum(len(heading) + 4 for heading in rows[0]))).print(table)


def _is_table(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], Mapping)


def _plain(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else value


def _cell(value: Any) -> str:
    value = _plain(value)
    if value is None or value == []:
        return "–"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.0f}" if abs(value) >= 1000 else f"{value:.4g}"
    if isinstance(value, list):
        return "\n".join(_cell(item) for item in value)
    return str(value)
