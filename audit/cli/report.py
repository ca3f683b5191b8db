"""`heataudit report`: the tables, and a report for each building."""

from typing import Any

import click

from audit.cli.options import document_options, input_options, level_options, run_options


@click.command()
@input_options
@run_options
@level_options
@click.option(
    "--only", multiple=True, metavar="ID", help="Report on this building; may be repeated."
)
@click.option(
    "--top", type=click.IntRange(min=1), metavar="N", help="Report on the N that can save the most."
)
@click.option(
    "--attach",
    multiple=True,
    metavar="NAMES",
    help="Further documents for each building: class, roadmap, or class,roadmap.",
)
@document_options
def report(**options: Any) -> None:
    """Write the tables, and a report for each building.

    Run again into the same folder, it makes only the reports that are missing, or whose input or
    settings have changed.

    \b
    Examples:
      heataudit report buildings.csv -o out
      heataudit report buildings.csv --meters meters.csv --only 17 --lang uk -o out
      heataudit report buildings.csv --only 17 --attach class,roadmap -o out
      heataudit report register.csv --city Kazan --top 20 --format pdf,html -o out
    """
    from audit.running.typesetter import early_typesetter
    from reports.garbage import lasting_imports

    with early_typesetter(options["formats"], options["jobs"], options["scheduler"]) as typesetter:
        with lasting_imports():
            from audit.cli.terminal import Terminal
            from audit.jobs.report import report as report_job

        report_job(**options, observer=Terminal(), typesetter=typesetter)
