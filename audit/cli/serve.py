"""`heataudit serve`: the page, for people who do not use a terminal."""

from pathlib import Path

import click

from audit.cli.options import lang_option


@click.command()
@click.argument(
    "folder", metavar="[DIR]", default=".", type=click.Path(file_okay=False, path_type=Path)
)
@click.option(
    "--port", type=click.IntRange(0, 65535), default=0, metavar="N", help="Port [any free one]."
)
@click.option("--no-browser", is_flag=True, help="Print the address, and open nothing.")
@lang_option("Language to begin in [the browser's].", default=None)
@click.option(
    "--jobs", type=click.IntRange(min=1), metavar="N", help="Worker processes [all cores]."
)
def serve(folder: Path, port: int, no_browser: bool, lang: str | None, jobs: int | None) -> None:
    """Work on a folder in the browser.

    The page is served to this computer alone. Your files stay as they are: changes go to
    edits.toml beside them, which other commands take as --edits.

    \b
    Example:
      heataudit serve project
    """
    import threading
    import webbrowser

    from audit.web.server import serving
    from reports.language import language

    with serving(folder, port, lang, jobs) as (address, run):
        click.echo(address)
        line = language(lang or "en").gettext("Serving {folder}. Press Ctrl+C to stop.")
        click.echo(line.format(folder=folder.resolve()), err=True)
        if not no_browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        run()
