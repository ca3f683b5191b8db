"""`heataudit learn`: what the metered buildings tell of the rest."""

from pathlib import Path
from typing import Any

import click

from audit.cli.options import input_options, known_heat_option, lang_option


@click.command()
@input_options
@known_heat_option
@click.option(
    "-o",
    "--output",
    required=True,
    type=click.Path(dir_okay=False, path_type=Path),
    metavar="FILE",
    help="The file to write, such as local.toml.",
)
@lang_option("Language of the terminal.")
def learn(**options: Any) -> None:
    """Learn from the metered buildings what the estimates get wrong here.

    \b
    Example:
      heataudit learn register.csv --meters meters.csv -o local.toml
      heataudit assess register.csv --meters meters.csv --local local.toml -o out
    """
    import audit
    from audit.cli.terminal import Terminal
    from reports.language import language

    click.echo(audit.learn(**options, observer=Terminal()))
    _ = language(options["lang"]).gettext
    advice = _("Wrote {file}; give it to report, assess or plan with --local.")
    click.echo(advice.format(file=options["output"]))
