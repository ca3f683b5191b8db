"""`heataudit assess`: the tables for a whole stock."""

from typing import Any

import click

from audit.cli.options import document_options, input_options, level_options, run_options


@click.command()
@input_options
@run_options
@level_options
@click.option("--stock-report", is_flag=True, help="Also write a report on the stock as a whole.")
@document_options
def assess(**options: Any) -> None:
    """Assess a whole stock, and write the tables.

    \b
    Examples:
      heataudit assess buildings.csv -o out
      heataudit assess register.xlsx --city Иваново --stock-report --lang ru -o out
    """
    from audit.cli.terminal import Terminal
    from audit.jobs.assess import assess_to

    assess_to(**options, observer=Terminal())
