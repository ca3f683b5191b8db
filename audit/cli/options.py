"""Options that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from audit.cli.failure import LANGUAGE_KEY
from audit.config.price_lists import price_list_names
from audit.errors import OptionError
from reports.locale import language_codes
from reports.messages import Message, joined

Command = TypeVar("Command", bound=Callable[..., Any])


class _InputPath(click.Path):
    """A path that must exist. The commonest faults are worded so that they can be translated."""

    def __init__(self, dir_okay: bool) -> None:
        super().__init__(exists=True, dir_okay=dir_okay, path_type=Path)

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        path, shown = Path(value), click.format_filename(value)
        if not path.exists():
            fault = Message("{path} does not exist", path=shown)
        elif path.is_dir() and not self.dir_okay:
            fault = Message("{path} is a folder; give a file", path=shown)
        else:
            return super().convert(value, param, ctx)
        name = param.opts[0] if isinstance(param, click.Option) else ""
        raise OptionError(joined([name, fault], ": "))


INPUT_FILE = _InputPath(dir_okay=False)
FILE_OR_FOLDER = _InputPath(dir_okay=True)


def _combined(*decorators: Callable[[Any], Any]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def lang_option(help_text: str, default: str | None = "en") -> Callable[[Command], Command]:
    """The --lang option. It is read first, so that faults of other options are in its language."""

    def remember(context: click.Context, _: click.Parameter, code: str | None) -> str | None:
        context.meta[LANGUAGE_KEY] = code
        return code

    return click.option(
        "--lang",
        type=click.Choice(language_codes(), case_sensitive=False),
        default=default,
        show_default=True,
        is_eager=True,
        callback=remember,
        help=help_text,
    )


config_option = click.option(
    "--config", type=INPUT_FILE, help="Settings file (TOML): prices, norms, assumptions."
)
encoding_option = click.option(
    "--encoding", metavar="NAME", help="Encoding of text files, where it is not found by itself."
)
edits_option = click.option(
    "--edits", type=INPUT_FILE, help="Changed cells and other choices, as `serve` writes them."
)

meter_options = _combined(
    click.option(
        "--temperatures", type=INPUT_FILE, help="Real outdoor temperatures, by hour, day or month."
    ),
    click.option("--meter-unit", metavar="UNIT", help="For a meter file that names none."),
)

strict_option = click.option(
    "--strict",
    is_flag=True,
    help="Exit with status 1 if any row cannot be used, or a file fails its checks.",
)

reading_options = _combined(
    click.option("--city", metavar="NAME", help="Climate station, for rows that name none."),
    click.option("--weather", type=INPUT_FILE, help="EPW weather file, in place of --city."),
    click.option("--risers", type=INPUT_FILE, help="Surveyed risers, a row for each floor."),
    click.option(
        "--meters",
        type=FILE_OR_FOLDER,
        help="Heat meter readings to calibrate against: a file, or a folder of printouts.",
    ),
    meter_options,
    config_option,
    edits_option,
    encoding_option,
    strict_option,
)

input_options = _combined(click.argument("buildings", type=INPUT_FILE), reading_options)

prices_option = click.option(
    "--prices",
    type=click.Choice(price_list_names(), case_sensitive=False),
    help="A price list, in its own currency [each building's country's, in euros].",
)

known_heat_option = click.option(
    "--known-heat",
    metavar="AMOUNT",
    help="The space heat of all these buildings in a normal year: 52GWh, 45000Gcal or 105kWh/m2.",
)

run_options = _combined(
    prices_option,
    click.option("--local", type=INPUT_FILE, help="The file that `learn` wrote."),
    click.option(
        "-o",
        "--output",
        required=True,
        type=click.Path(file_okay=False, path_type=Path),
        metavar="DIR",
        help="Folder to write to.",
    ),
    click.option(
        "--jobs", type=click.IntRange(min=1), metavar="N", help="Worker processes [all cores]."
    ),
    click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster."),
)

document_options = _combined(
    lang_option("Language of reports, workbooks and the terminal."),
    click.option(
        "--format",
        "formats",
        type=click.Choice(["pdf", "html", "pdf,html", "html,pdf"], case_sensitive=False),
        metavar="pdf,html",
        default="pdf",
        show_default=True,
        help="Form of the reports: pdf, html or both.",
    ),
    click.option("--pdfa", is_flag=True, help="Write PDF/A, for archives."),
    click.option(
        "--templates",
        type=click.Path(exists=True, file_okay=False, path_type=Path),
        metavar="DIR",
        help="Templates that replace the built-in ones of the same name.",
    ),
    click.option(
        "--date",
        type=click.DateTime(["%Y-%m-%d"]),
        callback=lambda _, __, moment: moment and moment.date(),
        metavar="YYYY-MM-DD",
        help="Date on the reports [today].",
    ),
)

level_options = _combined(
    known_heat_option,
    click.option(
        "--no-learn", is_flag=True, help="With --meters, learn nothing from the other buildings."
    ),
)
