"""Starting a conversation with a board, and asking how it is set up."""

from collections.abc import Iterable
from dataclasses import replace

from firmware_protocol.link import BoardFault, Link
from firmware_protocol.registry import identify, serial_firmware_named
from firmware_protocol.settings import BoardSettings
from firmware_protocol.transport import Transport


def open_port(port: str, baud: int) -> Transport:
    """A serial port by its name, or a board on the network as `socket://HOST:PORT`."""
    from firmware_protocol.serial_port import SerialTransport
    from firmware_protocol.socket_port import SocketTransport, is_socket

    return SocketTransport(port) if is_socket(port) else SerialTransport(port, baud)


def new_link(transport: Transport, dialect: str, baud: int = 115200) -> Link:
    """A link that has sent nothing yet."""
    firmware = serial_firmware_named(dialect)
    link = firmware.new_link(transport, baud)

    def heard_stranger() -> bool:
        found = identify(link.heard)
        return found is not None and serial_firmware_named(found).protocol != firmware.protocol

    link.heard_stranger = heard_stranger
    return link


def open_link(transport: Transport, dialect: str, baud: int = 115200) -> Link:
    """A link that is ready for `query`. A board in a job is left alone, with a BoardFault."""
    link = new_link(transport, dialect, baud)
    link.wake(take_over=False)
    return link


def survey(
    link: Link, dialect: str, letters: Iterable[str], take_over: bool = False
) -> BoardSettings:
    """Wake a new link's board and read its settings, or as much as names another firmware.

    Unless `take_over`, nothing is moved, reset or changed.
    """
    try:
        link.wake(take_over)
        return read_settings(link, dialect, letters)
    except BoardFault:
        if identify(link.heard) in (None, dialect):
            raise
        return parse_settings(link.heard)


def read_settings(link: Link, dialect: str, letters: Iterable[str]) -> BoardSettings:
    queries = serial_firmware_named(dialect).settings_queries(letters)
    answers = [line for query in queries for line in link.query(query)]
    return replace(parse_settings([link.banner, *answers]), tells_offset=link.tells_offset)


def parse_settings(lines: Iterable[str]) -> BoardSettings:
    """Read a board's answers in the way of whichever firmware gave them."""
    stripped = [line.strip() for line in lines]
    if (dialect := identify(stripped)) is None:
        return BoardSettings()
    return serial_firmware_named(dialect).read_settings("\n".join(stripped))
