"""A board on the network as a `Transport`: the serial protocol over raw TCP."""

import select
import socket
import struct
import sys
import time
from urllib.parse import urlsplit

from firmware_protocol.transport import TransportError

SCHEME = "socket://"
_TIMEOUT_S = 5.0
_LINGER_NOT = struct.pack("HH" if sys.platform == "win32" else "ii", 1, 0)


def is_socket(port: str) -> bool:
    return port.lower().startswith(SCHEME)


def socket_address(port: str) -> tuple[str, int]:
    """The host and TCP port in `socket://HOST:PORT`, or ValueError."""
    parts = urlsplit(port)
    extras = parts.username or parts.path.strip("/") or parts.query or parts.fragment
    if extras or not (port.isprintable() and parts.hostname and parts.port):
        raise ValueError(port)
    parts.hostname.encode("idna")
    return parts.hostname, parts.port


class SocketTransport:
    """An open connection, or a TransportError that says why there is none."""

    def __init__(self, port: str) -> None:
        self._name = port
        try:
            self._socket = socket.create_connection(socket_address(port), _TIMEOUT_S)
        except ValueError as error:
            raise TransportError(f"{port!r} is not written as {SCHEME}HOST:PORT.") from error
        except OSError as error:
            raise TransportError(
                f"{port} cannot be reached ({error.strerror or error}). "
                "Check the address, the network and the board's power."
            ) from error
        # A hold is one byte, and must not wait for more.
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        # Moves that are still unsent at the close must not arrive when the network is back.
        self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, _LINGER_NOT)

    def write(self, data: bytes) -> None:
        try:
            self._socket.sendall(data)
        except OSError as error:
            raise self._gone(error.strerror or str(error)) from error

    def read(self, timeout_s: float) -> bytes:
        try:
            if not select.select([self._socket], [], [], timeout_s)[0]:
                return b""
            data = self._socket.recv(65536)
        except (OSError, ValueError) as error:
            raise self._gone(getattr(error, "strerror", None) or "it is closed") from error
        if not data:
            raise self._gone("the board has closed it")
        return data

    def now_s(self) -> float:
        return time.monotonic()

    def close(self) -> None:
        self._socket.close()

    def _gone(self, reason: str) -> TransportError:
        return TransportError(
            f"the connection to {self._name} has gone ({reason}). "
            "Check the network and the board's power, then connect again."
        )
