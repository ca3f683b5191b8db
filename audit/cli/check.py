"""`heataudit check`: how the input files are understood, and what is wrong with them."""

from typing import TYPE_CHECKING, Any

import click

from audit.cli.options import input_options
from reports.locale import language_codes

if TYPE_CHECKING:
    from audit.cli.explanation import Explanation
    from audit.reading.problems import Problem
    from audit.sources import Companion


@click.command()
@input_options
@click.option(
    "--lang",
    type=click.Choice(language_codes(), case_sensitive=False),
    default="en",
    show_default=True,
    help="Language of what is shown.",
)
def check(strict: bool, lang: str, **options: Any) -> None:
    """Show how the files are understood, and what is wrong with them.

    Nothing is assessed or written. With --strict, a fault in the risers or the meters also gives
    exit status 1.

    \b
    Example:
      heataudit check register.xlsx --city Иваново --meters meters.csv
    """
    from rich.console import Console

    from audit.cli.explanation import Explanation
    from audit.pipeline import Case
    from audit.reading.buildings.tally import Tally
    from audit.sources import Request, Sources
    from reports.language import language
    from reports.terminal.check import CheckWording

    sources = Sources(Request(**options))
    say = CheckWording(language(lang))
    explanation, tally = Explanation(Console(), say), Tally()
    explanation.file(sources.inventory.understanding)
    for item in sources:
        tally.add(item.building if isinstance(item, Case) else item)
    explanation.buildings(tally)

    rejected = tally.rejections.counts.total()
    faults = rejected
    for found in sources.companions:
        faults += _explain_companion(explanation, found, sources.problems_of(found))
    if rejected:
        click.echo(say("rows_rejected", count=rejected, total=rejected + len(tally.ids)), err=True)
    if not tally.ids:
        raise click.ClickException(say("none_accepted"))
    if strict and faults:
        raise click.ClickException(say("strict", count=faults))


def _explain_companion(
    explanation: "Explanation", found: "Companion", problems: "list[Problem]"
) -> int:
    """Explains a risers or meters file, and returns the number of its faults."""
    from audit.reading.buildings.tally import ProblemGroups

    groups, say = ProblemGroups(), explanation.say
    groups.add(problems)
    records = sum(map(len, found.by_building.values()))
    explanation.line("")
    explanation.file(found.understanding)
    explanation.heading(say("rows_heading"))
    explanation.line("  " + say("covered", accepted=records, count=len(found.by_building)))
    explanation.problems(say("problems"), groups)
    return sum(problem.is_fault for problem in problems)
