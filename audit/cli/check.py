"""`heataudit check`: how the input files are understood, and what is wrong with them."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from audit.cli.options import INPUT_FILE, lang_option, reading_options
from audit.errors import InputError, OptionError
from reports.messages import Message

if TYPE_CHECKING:
    from audit.cli.explanation import Explanation


@click.command()
@click.argument("buildings", type=INPUT_FILE, required=False)
@reading_options
@lang_option("Language of what is shown.")
def check(buildings: Path | None, strict: bool, lang: str, **options: Any) -> None:
    """Show how the files are understood, and what is wrong with them.

    Nothing is assessed or written. Meter files can be checked without BUILDINGS.

    \b
    Examples:
      heataudit check register.xlsx --city Иваново --meters meters.csv
      heataudit check --meters printouts
    """
    from rich.console import Console

    from audit.cli.explanation import Explanation
    from reports.language import language
    from reports.terminal.check import CheckWording

    explanation = Explanation(Console(), CheckWording(language(lang)))
    if buildings:
        faults = _check_stock(explanation, buildings, options)
    else:
        faults = _check_meters(explanation, **options)
    if strict and faults:
        raise InputError(explanation.say("strict", count=faults))


def _check_stock(explanation: "Explanation", buildings: Path, options: dict[str, Any]) -> int:
    """Explain an inventory and the files that go with it. Return the number of faults."""
    from audit.jobs.check import FileAccount, InventoryAccount
    from audit.sources import Request, Sources

    sources, say = Sources(Request(buildings, **options)), explanation.say
    inventory = InventoryAccount(sources)
    for item in sources:
        inventory.add(item)
    explanation.file(inventory.understanding)
    explanation.buildings(inventory)

    accepted, rejected = len(inventory.tally.ids), inventory.tally.rejections.counts.total()
    faults = rejected + len(inventory.file_problems)
    for found in sources.companions:
        account = FileAccount.of(found, sources.problems_of(found))
        explanation.line("")
        explanation.account(account)
        faults += sum(problem.is_fault for problem in account.problems)
    explanation.notes(sources.run_notes)
    if rejected:
        click.echo(say("rows_rejected", count=rejected, total=rejected + accepted), err=True)
    if not accepted:
        raise InputError(say("none_accepted"))
    return faults


def _check_meters(explanation: "Explanation", risers: Path | None, **options: Any) -> int:
    """Explain meter files that come without an inventory. Return the number of faults."""
    from audit.jobs.check import meters_alone
    from audit.verification.inputs import MeterRequest

    if risers:
        raise OptionError(Message("--risers are checked against the buildings; give BUILDINGS too"))
    if not options["meters"]:
        raise OptionError(Message("give the files to check: BUILDINGS, --meters, or both"))
    account = meters_alone(MeterRequest(**options))
    explanation.account(account)
    if not account.records:
        raise InputError(Message("no reading can be used"))
    return sum(problem.is_fault for problem in account.problems)
