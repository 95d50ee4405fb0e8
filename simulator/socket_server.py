"""A virtual rig on a TCP port of this computer, as a board on the network."""

import socket

from firmware_protocol.socket_port import SCHEME
from simulator.server import RigServer
from simulator.virtual_rig import VirtualRig

_LOOPBACK = "127.0.0.1"


class SocketServer(RigServer):
    """It listens on loopback alone. With `port` 0 it takes a free one, and keeps to that."""

    def __init__(
        self, rig: VirtualRig, speed: float = 1.0, port: int = 0, reset_on_open: bool = False
    ) -> None:
        self._port = port
        self._listener: socket.socket | None = None
        self._sender: socket.socket | None = None
        super().__init__(rig, speed, reset_on_open)

    def _plug_in(self) -> None:
        self._listener = socket.create_server((_LOOPBACK, self._port))
        self._listener.setblocking(False)
        self._port = self._listener.getsockname()[1]
        self.path = f"{SCHEME}{_LOOPBACK}:{self._port}"

    def _unplug(self) -> None:
        self._hang_up()
        if self._listener:
            self._listener.close()
        self._listener = None

    def _hang_up(self) -> None:
        if self._sender:
            self._sender.close()
        self._sender = None

    def _descriptors(self) -> list[int]:
        return [self._sender.fileno()] if self._sender else []

    def _receive(self) -> bytes | None:
        try:
            if not self._sender and self._listener:
                self._sender = self._listener.accept()[0]
                self._sender.setblocking(False)
                self._sender.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            data = self._sender.recv(4096) if self._sender else b""
        except BlockingIOError:
            return b"" if self._sender else None
        except OSError:
            data = b""
        if not data:
            self._hang_up()
        return data or None

    def _write(self, data: bytes) -> int:
        return self._sender.send(data) if self._sender else 0
