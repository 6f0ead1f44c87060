"""The server, which listens on this computer only."""

import secrets
import socket
import sys
from pathlib import Path

import uvicorn

from vrpi_geo.app.guard import HOST, Guard
from vrpi_geo.errors import InputError


class Server:
    """Its ``address`` is known, and takes connections, before the slow imports that ``run`` needs."""

    def __init__(self, path: Path, port: int = 0) -> None:
        """``path`` is a scenario file or its folder, which is made if it is missing. Port 0 is any free one."""
        if path.is_file() and path.suffix.lower() != ".toml":
            raise InputError(f"{path} is no scenario. Give its folder, or an empty one, and drop the file on the page.")
        self._socket = socket.socket()
        try:
            if sys.platform != "win32":  # There it would let another program take over the port.
                self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            self._socket.bind((HOST, port))
            self._socket.listen()
        except OSError as error:
            self._socket.close()
            raise InputError(f"Port {port} cannot be used: {error.strerror}. Try --port 0, for any free one.") from None
        (path.parent if path.suffix.lower() == ".toml" else path).mkdir(parents=True, exist_ok=True)
        self._path, self._token = path, secrets.token_urlsafe(24)
        self.port: int = self._socket.getsockname()[1]
        self.address = f"http://{HOST}:{self.port}/?token={self._token}"
        self._running: uvicorn.Server | None = None

    def run(self, warm: bool = True) -> bool:
        """Serve until Ctrl-C or ``stop``. False if work that cannot be stopped, such as compiling, is still running."""
        from vrpi_geo.app.routes import Routes
        from vrpi_geo.app.session import Session

        session = Session(self._path)
        config = uvicorn.Config(
            Guard(Routes(session).app(), self.port, self._token),
            log_config=None,
            access_log=False,  # It would show the token.
            lifespan="off",
            ws="none",
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=2,
        )
        self._running = uvicorn.Server(config)
        if warm:
            session.warming.start()
        try:
            self._running.run([self._socket])
        except KeyboardInterrupt:
            pass
        finally:
            self._socket.close()
            ended = session.close()
        return ended

    def stop(self) -> None:
        """End ``run``, from another thread."""
        if self._running:
            self._running.should_exit = True
