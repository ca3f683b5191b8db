"""The line that ends a failed command, in the language of its --lang."""

from typing import IO, Any

import click

from audit.cli.console import printable
from reports.messages import Message, translated

# Under this key, the --lang option leaves its value in the context.
LANGUAGE_KEY = "heataudit.lang"


class Failure(click.ClickException):
    """The input cannot be used: exit status 1."""

    def __init__(self, message: str, context: click.Context) -> None:
        super().__init__(message)
        self._lang = context.meta.get(LANGUAGE_KEY) or "en"

    def show(self, file: IO[Any] | None = None) -> None:
        from reports.language import language

        line = translated(Message("Error: {reason}", reason=self.message), language(self._lang))
        click.echo(printable(line), file, err=True)


class WrongCall(Failure):
    """The options are wrong, whatever the files hold: exit status 2."""

    exit_code = 2
