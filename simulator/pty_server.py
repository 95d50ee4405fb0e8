"""A virtual rig behind a pseudo-terminal, for any sender. POSIX only."""

import os
import tty
from pathlib import Path

from simulator.server import RigServer
from simulator.virtual_rig import VirtualRig


class PtyServer(RigServer):
    """After an outage the terminal comes back under a new name, so a sender can find it again
    only through `link`, a symbolic link that the server keeps current."""

    def __init__(
        self,
        rig: VirtualRig,
        speed: float = 1.0,
        link: Path | None = None,
        reset_on_open: bool = False,
    ) -> None:
        self._link = link
        self._master: int | None = None
        super().__init__(rig, speed, reset_on_open)

    def _plug_in(self) -> None:
        self._master, slave = os.openpty()
        terminal = os.ttyname(slave)
        tty.setraw(slave)
        os.close(slave)  # so that a sender's coming and going shows
        os.set_blocking(self._master, False)
        self.path = str(self._link or terminal)
        if self._link:
            if self._link.is_symlink() and not self._link.exists():
                self._link.unlink()
            self._link.symlink_to(terminal)

    def _unplug(self) -> None:
        if self._master is not None:
            if self._link:
                self._link.unlink(missing_ok=True)
            os.close(self._master)
        self._master = None

    def _descriptors(self) -> list[int]:
        return [] if self._master is None else [self._master]

    def _receive(self) -> bytes | None:
        try:
            return (self._master is not None and os.read(self._master, 4096)) or None
        except BlockingIOError:
            return b""
        except OSError:
            return None

    def _write(self, data: bytes) -> int:
        return 0 if self._master is None else os.write(self._master, data)
