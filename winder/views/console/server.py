"""Serving the console, and stopping the rig before the server stops."""

import errno
import ipaddress
import logging
import socket
import threading
from typing import Self

import uvicorn

from winder.errors import InputError
from winder.views.console.app import build_app
from winder.views.console.desk import Desk
from winder.views.console.guard import LOOPBACK, Access
from winder.views.editor.studio import Studio

DEFAULT_PORT = 8642
_GOODBYE_S = 2


class ConsoleServer:
    """Listens from the moment it is made, and answers on a thread of its own inside `with`."""

    def __init__(self, desk: Desk, address: str = LOOPBACK, port: int | None = None) -> None:
        """With no `port` it takes the one that its tablets know, or DEFAULT_PORT, or any."""
        self.desk = desk
        listener = _listen(LOOPBACK if address == "localhost" else address, port, desk.memory.port)
        self.access = Access(*listener.getsockname())
        self.studio = Studio(desk)
        config = uvicorn.Config(
            build_app(desk, self.access, self.studio),
            log_level="error",
            access_log=False,  # it would print the token
            lifespan="off",
            ws="none",
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=_GOODBYE_S,
        )
        self._server = uvicorn.Server(config)
        self._thread = threading.Thread(target=self._server.run, args=([listener],), daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.desk.shut_down()
        self.studio.close()
        # Each answer that a hung browser has left unread would be cancelled with a traceback.
        logging.getLogger("uvicorn.error").setLevel(logging.CRITICAL)
        self._server.should_exit = self._server.force_exit = True
        self._thread.join(2 * _GOODBYE_S)

    @property
    def serving(self) -> bool:
        return self._thread.is_alive()


def _listen(address: str, port: int | None, usual: int | None = None) -> socket.socket:
    remedy = "Give one of this computer's IPv4 addresses, or 0.0.0.0 for all of them."
    try:
        ipaddress.IPv4Address(address)
        return socket.create_server((address, (usual or DEFAULT_PORT) if port is None else port))
    except ValueError as error:
        raise InputError(f"{address!r} is not an address", remedy, key="--host") from error
    except OSError as error:
        if error.errno == errno.EADDRNOTAVAIL:
            raise InputError(f"{address} is not this computer", remedy, key="--host") from error
        if port is None:
            return _listen(address, 0)
        problem = f"port {port} is in use or not allowed"
        raise InputError(problem, "Choose another, or leave it out.", key="--port") from error
