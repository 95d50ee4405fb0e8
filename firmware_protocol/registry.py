"""The firmwares that a machine profile may name."""

import re
from collections.abc import Iterable

from firmware_protocol.dialect import Dialect
from firmware_protocol.firmware import Firmware, SerialFirmware
from firmware_protocol.firmwares.fluidnc import FluidNC
from firmware_protocol.firmwares.grbl import Grbl
from firmware_protocol.firmwares.grblhal import GrblHal
from firmware_protocol.firmwares.linuxcnc import LinuxCNC
from firmware_protocol.firmwares.marlin import Marlin

# A descendant also calls itself by its ancestor's name, so it comes later and is tried first.
_FIRMWARES: dict[str, Firmware] = {
    firmware.name: firmware for firmware in (LinuxCNC(), Marlin(), Grbl(), GrblHal(), FluidNC())
}


def register(firmware: Firmware) -> None:
    if not re.fullmatch(r"[a-z0-9][a-z0-9_-]{0,31}", firmware.name):  # it goes into G-code
        raise ValueError(f"{firmware.name!r} is not a name of up to 32 of a-z, 0-9, - and _")
    if firmware.name in _FIRMWARES:
        raise ValueError(f"there is a firmware named {firmware.name} already")
    _FIRMWARES[firmware.name] = firmware


def firmware_names() -> list[str]:
    return [str(name) for name in dict.fromkeys([*Dialect, *_FIRMWARES])]


def firmware_named(name: str) -> Firmware:
    if name not in _FIRMWARES:
        raise ValueError(f"there is no firmware named {name!r}")
    return _FIRMWARES[name]


def serial_firmware_named(name: str) -> SerialFirmware:
    firmware = firmware_named(name)
    if not isinstance(firmware, SerialFirmware):
        raise ValueError(f"{firmware.title} has no serial protocol")
    return firmware


def identify(lines: Iterable[str]) -> str | None:
    """The name of the firmware that printed these lines: a banner, or answers to any queries."""
    text = "\n".join(line.strip() for line in lines)
    for name, firmware in reversed(_FIRMWARES.items()):
        if isinstance(firmware, SerialFirmware) and re.search(firmware.signature, text, re.M):
            return name
    return None
