"""A real serial port as a `Transport`."""

import errno
import sys
import time
from dataclasses import dataclass

import serial
from serial.tools import list_ports as pyserial_ports

from firmware_protocol.transport import TransportError

_WRITE_TIMEOUT_S = 5.0
_POLL_S = 0.005


@dataclass(frozen=True)
class Port:
    name: str
    description: str


def list_ports() -> list[Port]:
    """This computer's serial ports, those on USB first."""
    found = sorted(pyserial_ports.comports(), key=lambda port: (port.vid is None, port.device))
    return [Port(port.device, _printable(port.description or "")) for port in found]


def describe_ports() -> str:
    """A sentence that names the ports to choose from."""
    ports = [
        port.name if port.description in ("", "n/a") else f"{port.name} ({port.description})"
        for port in list_ports()
    ]
    return f"Serial ports here: {', '.join(ports)}." if ports else "No serial port was found."


class SerialTransport:
    """An open port that no second controller can open, or a TransportError that says why not.

    Opening avoids the pulse on DTR that resets many boards, as far as the system allows: Linux
    gives one on the first opening after the cable is plugged in. Do not count on either outcome.
    On Windows DTR stays low until a board has proved silent.
    """

    def __init__(self, port: str, baud: int) -> None:
        self._name = _printable(port)
        # One fixed timeout: changing it sets up the port afresh, which upsets some adapters.
        self._port = serial.Serial(
            baudrate=baud, timeout=_POLL_S, write_timeout=_WRITE_TIMEOUT_S, exclusive=True
        )
        self._port.port = port
        if sys.platform == "win32":
            self._port.dtr = self._port.rts = False
        try:
            self._port.open()
            self._keep_dtr_on_close()
            if baud not in self._port.BAUDRATES:
                self._port.baudrate = baud  # on macOS any tcsetattr undoes a custom rate
        except (OSError, ValueError) as error:
            self._port.close()
            raise TransportError(explain_open_failure(self._name, baud, error)) from error

    def _keep_dtr_on_close(self) -> None:
        """With DTR left up, the next opening, as after a crash, gives the board no pulse."""
        if sys.platform != "win32":
            import termios

            try:
                attributes = termios.tcgetattr(self._port.fileno())
                attributes[2] &= ~termios.HUPCL
                termios.tcsetattr(self._port.fileno(), termios.TCSANOW, attributes)
            except termios.error:
                return  # the port works without it

    def raise_dtr(self) -> None:
        if not self._port.dtr:
            try:
                self._port.dtr = True
            except OSError as error:
                raise self._gone(error) from error

    def write(self, data: bytes) -> None:
        try:
            self._port.write(data)
        except OSError as error:
            raise self._gone(error) from error

    def read(self, timeout_s: float) -> bytes:
        deadline_s = self.now_s() + timeout_s
        try:
            if not self._port.is_open:
                raise serial.PortNotOpenError
            while not (waiting := self._port.in_waiting):
                if self.now_s() >= deadline_s:
                    return b""
                if first := self._port.read(1):
                    return first + self._port.read(self._port.in_waiting)
            return self._port.read(waiting)
        except OSError as error:
            raise self._gone(error) from error

    def now_s(self) -> float:
        return time.monotonic()

    def close(self) -> None:
        self._port.close()

    def _gone(self, error: OSError) -> TransportError:
        return TransportError(
            f"{self._name} has gone ({error.strerror or error}). "
            "Check the cable and the board's power, then connect again."
        )


def explain_open_failure(port: str, baud: int, error: Exception) -> str:
    """The cause and the remedy. On Windows pyserial gives no errno, only the error's name."""
    number, text = getattr(error, "errno", None), str(error)
    if number in (errno.ENOENT, errno.ENODEV, errno.ENXIO) or "FileNotFoundError" in text:
        return f"there is no port {port}. Check the cable and the name. {describe_ports()}"
    # Windows lets one program hold a port, and denies access to the next.
    if number in (errno.EBUSY, errno.EAGAIN) or "PermissionError" in text:
        return f"{port} is busy: another program has it open. Close that sender or serial monitor."
    if number in (errno.EACCES, errno.EPERM):
        return (
            f"you have no permission to open {port}. Join the group that owns it "
            "(usually dialout or uucp), then log in again."
        )
    if "baud" in text.lower():
        return f"{port} cannot run at {baud} baud. Correct firmware.baud in the machine profile."
    return f"{port} cannot be used as a serial port ({_printable(text)}). {describe_ports()}"


def _printable(text: str) -> str:
    return "".join(character if character.isprintable() else "?" for character in text)
