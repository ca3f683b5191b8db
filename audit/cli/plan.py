"""`heataudit plan`: which buildings to retrofit, with what, and in which year."""

from typing import Any

import click

from audit.cli.options import document_options, input_options, level_options, run_options


@click.command()
@input_options
@run_options
@level_options
@click.option(
    "--budget",
    multiple=True,
    metavar="AMOUNT",
    help="Money for each year, as 2000000 or 2e6. Repeat it, or give a list, where years differ.",
)
@click.option(
    "--years",
    type=int,
    metavar="N",
    help="Length of the programme [1, or one for each budget].",
)
@click.option(
    "--objective",
    type=click.Choice(["energy", "co2", "npv"], case_sensitive=False),
    help="What to get the most of [energy].",
)
@click.option(
    "--target",
    metavar="SAVING",
    help="Find the least cost of this yearly saving: 10%, 20GWh, 5000Gcal or 800t of CO₂.",
)
@click.option("--include", multiple=True, metavar="IDS", help="Buildings that must be funded.")
@click.option("--exclude", multiple=True, metavar="IDS", help="Buildings that must not be.")
@click.option(
    "--max-buildings", type=click.IntRange(min=1), metavar="N", help="At most N buildings a year."
)
@click.option("--safety-first", is_flag=True, help="First fund buildings that need safety fixes.")
@document_options
def plan(**options: Any) -> None:
    """Choose buildings, works and years under a budget.

    Writes the tables, plan.csv, plan.xlsx, plan_summary.json, plan.geojson where there are
    coordinates, and a report for the council.

    \b
    Examples:
      heataudit plan buildings.csv --budget 500000 -o out
      heataudit plan register.csv --city Kazan --budget 2e6 --years 5 --lang ru -o out
      heataudit plan buildings.csv --budget 1e6,2e6,3e6 --safety-first --exclude 17,23 -o out
      heataudit plan buildings.csv --target 20% --years 3 -o out
    """
    import audit
    from audit.cli.terminal import Terminal

    audit.plan(**options, observer=Terminal())
