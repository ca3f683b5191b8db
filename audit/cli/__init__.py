"""The `heataudit` command."""

import sys
from importlib import import_module
from typing import Any

import click

from audit.cli.console import make_tolerant
from audit.cli.failure import Failure, WrongCall
from audit.errors import OptionError
from audit.failures import EXPECTED_ERRORS, failure_message


class LazyGroup(click.Group):
    """A group that imports a command only when it is needed, and words the errors of its commands.

    The command NAME is the attribute NAME of the module NAME in `package`.
    """

    def __init__(self, *args: Any, package: str, names: list[str], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.package = package
        self.names = names

    def list_commands(self, ctx: click.Context) -> list[str]:
        return [*self.names, *self.commands]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in self.names:
            return getattr(import_module(f"{self.package}.{cmd_name}"), cmd_name)
        return super().get_command(ctx, cmd_name)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            raise  # Click ends quietly when the reader of the output has gone.
        except OptionError as error:
            raise WrongCall(failure_message(error), ctx) from error
        except EXPECTED_ERRORS as error:
            raise Failure(failure_message(error), ctx) from error
        except ValueError as error:
            from physics.ranges import OutOfRangeError

            if isinstance(error, OutOfRangeError):
                raise WrongCall(str(error), ctx) from error
            raise


@click.group(
    cls=LazyGroup,
    package="audit.cli",
    names=["report", "assess", "plan", "learn", "verify", "serve", "check", "init"],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(package_name="heataudit")
def heataudit() -> None:
    """Energy audit and retrofit advice for apartment blocks.

    \b
    Examples:
      heataudit serve project
      heataudit init demo
      heataudit report demo/buildings.csv -o demo/out
      heataudit assess register.xlsx --city Иваново -o out
      heataudit plan register.csv --budget 2000000 --years 5 -o out
    """


@heataudit.group(
    cls=LazyGroup,
    package="audit.cli.calculators",
    names=["riser", "residual", "glycol", "recuperator", "wall"],
)
def calc() -> None:
    """Run one method on its own."""


def main() -> None:
    """Run the command line."""
    make_tolerant(sys.stdout)
    make_tolerant(sys.stderr)
    heataudit()
