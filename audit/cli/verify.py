"""`heataudit verify`: savings, lasting changes and faults, from the meters alone."""

from typing import Any

import click

from audit.cli.options import (
    FILE_OR_FOLDER,
    INPUT_FILE,
    config_option,
    document_options,
    edits_option,
    encoding_option,
    meter_options,
    run_options,
    strict_option,
)


@click.command()
@click.argument("meters", type=FILE_OR_FOLDER)
@click.option("--works", type=INPUT_FILE, help="Works to verify: building_id, start and end.")
@click.option(
    "--buildings", type=INPUT_FILE, help="Inventory, for predicted savings and design curves."
)
@meter_options
@click.option("--city", metavar="NAME", help="Climate of the normal year and the design curve.")
@click.option("--weather", type=INPUT_FILE, help="EPW weather file, in place of --city.")
@config_option
@edits_option
@encoding_option
@strict_option
@run_options
@document_options
@click.option("--reports/--no-reports", default=True, help="Write reports beside the tables.")
def verify(**options: Any) -> None:
    """Find changes and faults in meters, and verify savings.

    METERS is a file of readings, or a folder of heat calculators' printouts. Without outdoor
    temperatures, the buildings that had no works are the comparison group.

    \b
    Examples:
      heataudit verify meters.csv -o out
      heataudit verify meters.csv --works works.csv --temperatures rp5.csv -o out
      heataudit verify meters.csv --works works.csv --buildings buildings.csv --lang uk -o out
    """
    import audit
    from audit.cli.terminal import Terminal

    audit.verify(**options, observer=Terminal())
