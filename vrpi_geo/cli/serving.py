"""The command that opens the planning app."""

import logging
import os
import threading
import webbrowser
from pathlib import Path
from typing import Annotated

import typer

import vrpi_geo
from vrpi_geo.cli.planning import DEMO_FOLDER
from vrpi_geo.cli.terminal import say, tell
from vrpi_geo.progress import log

NEW_FOLDER = Path("my-plan")


def app(
    folder: Annotated[
        Path | None,
        typer.Argument(
            metavar="[FOLDER]",
            help="A scenario's folder or file, or a new folder. Default: this one if it has a scenario, else my-plan.",
        ),
    ] = None,
    port: Annotated[int, typer.Option(min=0, max=65535, help="The port on 127.0.0.1; 0 is any free one.")] = 0,
    browser: Annotated[bool, typer.Option(help="Open the address in the browser.")] = True,
    demo: Annotated[bool, typer.Option("--demo", help="Copy the demo into FOLDER (default: demo) first.")] = False,
) -> None:
    """Edit and plan a scenario on a map in the browser, with no network."""
    from vrpi_geo.app.server import Server

    usual = DEMO_FOLDER if demo else Path() if Path("scenario.toml").is_file() else NEW_FOLDER
    path = (folder or usual).expanduser()
    server = Server(path, port)
    say(server.address)
    if demo:
        vrpi_geo.copy_demo(path)
    tell(f"The app works in {path.resolve()}. Keep this window open while you use it. Ctrl-C ends it.")
    if browser:
        threading.Thread(target=webbrowser.open, args=(server.address,), daemon=True).start()
    faults = logging.StreamHandler()
    faults.setLevel(logging.ERROR)
    log.addHandler(faults)
    ended = server.run()
    tell("The app has ended. Every change that it showed as saved is in the folder.")
    if not ended:  # Python would wait for the compiler, which cannot be interrupted.
        os._exit(0)
