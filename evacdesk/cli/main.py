"""The `evacdesk` command: its messages on failure, and the rule that a file name alone opens the window."""

import sys
from typing import NoReturn

import click

from evacdesk.cli import commands
from evacdesk.cli.statuses import BUG, INTERRUPTED, UNUSABLE
from evacdesk.errors import OUT_OF_MEMORY, EvacdeskError, InternalError, describe_bug
from evacdesk.storage.home import log_failure
from evacdesk.version import VERSION


class _Commands(click.Group):
    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        names_a_file = args[0] not in self.commands and any(mark in args[0] for mark in "./\\")
        return super().resolve_command(ctx, ["open", *args] if names_a_file else args)


@click.group(
    cls=_Commands,
    commands=commands.ALL,
    invoke_without_command=True,
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(VERSION, prog_name="evacdesk")
@click.pass_context
def cli(context: click.Context) -> None:
    """Staged evacuation plans: who leaves when, by which route, to which exit.

    With no command, or with only a file, evacdesk opens its window. INPUT is a project (.evac),
    an IFC model, DXF plans (lowest storey first), IndoorGML, GIS layers, node and arc tables,
    or a network (.network.json).

    Exit status: 0 done; 2 unusable input; 3 done, but someone is stranded or a check failed.
    """
    if context.invoked_subcommand is None:
        context.invoke(commands.planning.open_window)


def main(arguments: list[str] | None = None) -> NoReturn:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # a room's name must not stop an old console
    try:
        status = cli.main(arguments, "evacdesk", standalone_mode=False) or 0
    except click.ClickException as error:
        status = _fail(f"{error.format_message()} See evacdesk --help.", UNUSABLE)
    except click.Abort:
        status = _fail("interrupted", INTERRUPTED)
    except InternalError as error:
        status = _fail(f"{error}{log_failure(error)}", BUG)
    except EvacdeskError as error:
        status = _fail(str(error), UNUSABLE)
    except MemoryError:
        status = _fail(OUT_OF_MEMORY, UNUSABLE)
    except Exception as error:
        status = _fail(f"{describe_bug(error).removeprefix('evacdesk ')}{log_failure(error)}", BUG)
    sys.exit(status)


def _fail(message: str, status: int) -> int:
    click.echo(f"evacdesk: {message}", err=True)
    return status
