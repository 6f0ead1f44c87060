"""Options in, messages out. Everything heavy is imported by the command that needs it."""

from vrpi_geo.cli.app import main

__all__ = ["main"]
