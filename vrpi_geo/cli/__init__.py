"""Options in, messages out. Everything heavy is imported by the command that needs it."""

from collections.abc import Sequence

FAILED, BAD_INPUT, NO_PLAN, INTERRUPTED = 1, 2, 3, 130


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command line and exit."""
    try:
        from vrpi_geo.cli.app import run_app  # The import takes long enough to be hit by a Ctrl-C.

        run_app(arguments)
    except KeyboardInterrupt:
        raise SystemExit(INTERRUPTED) from None
