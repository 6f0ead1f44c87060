"""The ``vrpi-geo`` command: its subcommands and its exit codes."""

import functools
import os
import sys
from collections.abc import Sequence
from typing import Annotated, Any, NoReturn

import typer

from vrpi_geo.cli import BAD_INPUT, FAILED, INTERRUPTED, NO_PLAN, analysis, generating, planning, serving
from vrpi_geo.cli.options import Command, Sectioned, with_bbox_joined
from vrpi_geo.cli.terminal import forgive_encodings, say, tell
from vrpi_geo.errors import InputError, NoPlanError, VrpiError
from vrpi_geo.version import __version__


def run_app(arguments: Sequence[str] | None) -> None:
    forgive_encodings()
    app(with_bbox_joined(sys.argv[1:] if arguments is None else arguments), prog_name="vrpi-geo")


def _explaining(command: Command) -> Command:
    """End a command that fails with a message and an exit code, and no traceback."""

    @functools.wraps(command)
    def run(**arguments: Any) -> None:
        try:
            command(**arguments)
        except NoPlanError as error:
            _leave(NO_PLAN, str(error))
        except VrpiError as error:
            _leave(BAD_INPUT if isinstance(error, InputError) else FAILED, f"Error: {error}")
        except BrokenPipeError:
            # The reader has seen enough, and the files are written. Python must not flush into the pipe again.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        except OSError as error:
            where = f"{error.filename}: " if error.filename else ""
            _leave(
                BAD_INPUT, f"Error: {where}{error.strerror or error}. Check the path, its rights and the free space."
            )
        except MemoryError:
            _leave(FAILED, "Error: the memory ran out. Try fewer sites, fewer --workers or a smaller road file.")
        except KeyboardInterrupt:
            _leave(INTERRUPTED, "Interrupted. No file was left half written.")

    return run


def _leave(code: int, message: str) -> NoReturn:
    tell(message)
    raise typer.Exit(code)


def _show_version(asked: bool) -> None:
    if asked:
        say(f"vrpi-geo {__version__}")
        raise typer.Exit


def _about(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """Relief routes on real roads where a truck may not get through. Start with: vrpi-geo demo"""


def _group(*commands: Command, **look: Any) -> typer.Typer:
    group = typer.Typer(
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 120},
        **look,
    )
    for command in commands:
        group.command(cls=Sectioned)(_explaining(command))
    return group


app = _group(
    *(planning.demo, serving.app, planning.plan, planning.solve, planning.inspect),
    *(analysis.simulate, analysis.frontier, analysis.critical),
    callback=_about,
)
app.add_typer(
    _group(generating.instance, generating.scenario),
    name="generate",
    help="Make a random matrix instance or a synthetic town.",
)
