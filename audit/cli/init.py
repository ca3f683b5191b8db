"""`heataudit init`: example inputs and a commented settings file."""

import os
import re
import shlex
from pathlib import Path

import click

from audit.cli.options import prices_option
from audit.config.price_lists import price_list_text
from audit.errors import InputError


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
@prices_option
def init(folder: Path, prices: str | None) -> None:
    """Write example inputs and a settings file, ready to run.

    \b
    Example:
      heataudit init demo
    """
    from importlib.resources import files

    from reports.files import OutputFolder

    data = files("audit") / "data"
    originals = {
        name: data / "example" / name for name in ("buildings.csv", "risers.csv", "meters.csv")
    }
    contents = {name: file.read_bytes() for name, file in originals.items()}
    contents["settings.toml"] = _settings_text(
        (data / "settings.toml").read_text("utf-8"), prices
    ).encode()
    for name, content in contents.items():
        target = folder / name
        if target.exists() and (target.is_dir() or target.read_bytes() != content):
            raise InputError(
                f"{target} is there already, and init overwrites nothing; choose another folder"
            )
    for name, content in contents.items():
        OutputFolder(folder).write(name, content)

    buildings, risers, meters, settings, output = (
        _quoted(folder / name) for name in (*contents, "out")
    )
    click.echo(f"Wrote three made-up buildings and a settings file to {folder}. Now run:\n")
    click.echo(
        f"  heataudit report {buildings} --risers {risers} --meters {meters} "
        f"--config {settings} -o {output}"
    )


def _settings_text(defaults: str, prices: str | None) -> str:
    """Return the default settings. With `prices`, that list is written out, to be edited."""
    if not prices:
        return defaults
    # A list has its tariffs under [money], and then its costs under a comment on their formula.
    _, _, from_money = price_list_text(prices).partition("[money]\n")
    tariffs, comment, costs = from_money.partition("\n# Cost =")
    named = re.sub("# price_list = .*", lambda _: f'price_list = "{prices}"\n{tariffs}', defaults)
    return named + comment + costs


def _quoted(path: Path) -> str:
    text = f".{os.sep}{path}" if str(path).startswith("-") else str(path)
    if os.name == "nt":
        return f'"{text}"' if " " in text else text
    return shlex.quote(text)
