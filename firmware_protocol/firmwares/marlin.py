"""Marlin 2, a printer's firmware: it has no inverse time, no feed hold and no stored work zero."""

import re
from collections.abc import Iterable

from firmware_protocol.axes import ROTARY_LETTERS
from firmware_protocol.dialect import Dialect
from firmware_protocol.firmware import AxisQuantity, SerialFirmware, find
from firmware_protocol.link import Link
from firmware_protocol.marlin_link import MarlinLink
from firmware_protocol.settings import NUMBER, AxisSettings, BoardSettings
from firmware_protocol.transport import Transport

MIN_STEPS = 6

_MESSAGE = re.compile(r"^((?:N[0-9]+ *)?M(?:0?[01]|11[78]))[ \t].*")
_AXIS_CODES = {"steps": "M92", "max_speed": "M203", "acceleration": "M201"}


class Marlin(SerialFirmware):
    name = Dialect.MARLIN
    title = "Marlin"
    protocol = "marlin"
    signature = r"^(FIRMWARE_NAME:|echo: ?)?Marlin|^echo:Unknown command"
    version_patterns = (r"Marlin ([\w.-]+)",)

    inverse_time = False
    least_steps = MIN_STEPS
    line_bytes = 50  # with its number and checksum
    longest_move_s = 0.08

    modal_motion = False
    stop_commands = frozenset({"M0", "M1"})
    own_commands = frozenset({"M84", "M211"})

    report_resolution = 0.01
    reports_offset = False
    reports_steps = True
    stores_offset = False
    least_blocks_ahead = 16

    run_lifts_soft_limits = True  # they are always on after a restart
    junction_rounding = 0.005

    def feed_counts(self, letter: str) -> bool:
        return letter not in ROTARY_LETTERS

    def comment(self, text: str) -> str:
        return f"; ({text})"

    def preamble(self) -> list[str]:
        return [*super().preamble(), "M84 S0"]  # or the motors let go during a long stop

    def rapid(self, target: str, feed: float) -> str:
        return f"G1 {target} F{feed:.1f}"

    def stop(self, mark: str) -> list[str]:
        return [self.comment(mark), "M400", "M0"]

    def ending(self) -> list[str]:
        return []

    def without_message(self, code: str) -> str:
        return _MESSAGE.sub(r"\1", code)

    def check_block(self, text: str, code: str, commands: set[str]) -> None:
        if self.without_message(text.partition(";")[0].strip()) != code:
            raise ValueError("Marlin reads only upper case, and comments only after a semicolon")
        if len(commands) != 1 or commands & {"G10", "G93"}:
            raise ValueError("Marlin needs one command on each line, and has no G93 or G10 offsets")

    def dwell_s(self, p_word: float, s_word: float | None) -> float:
        return p_word / 1000 if s_word is None else s_word

    def new_link(self, transport: Transport, baud: int) -> Link:
        return MarlinLink(transport, self.longest_move_s)

    def settings_queries(self, letters: Iterable[str]) -> list[str]:
        return ["M115", "M114", "M503", "M211"]

    def read_settings(self, text: str) -> BoardSettings:
        def words(prefix: str) -> dict[str, float]:
            line = find(rf"{prefix} +((?:[A-Z]{NUMBER} *)+)", text)
            return {word[0]: float(word[1:]) for word in re.findall(rf"[A-Z]{NUMBER}", line)}

        steps, speeds, accelerations = map(words, _AXIS_CODES.values())
        low, high = words("Min:"), words("Max:")
        soft = find(r"(?:M211 S|Soft endstops: ?)([01]|O[Nn]|O[Ff][Ff])", text).upper()
        reported = re.findall(r"([A-Z]):", find(r"^(X:.*?) Count", text))
        axes = {
            letter: AxisSettings(
                steps.get(letter),
                speeds.get(letter),
                accelerations.get(letter),
                high[letter] - low[letter] if letter in low and letter in high else None,
                soft in ("1", "ON") if soft else None,
            )
            for letter in reported or steps
            if letter != "E"
        }
        return BoardSettings(
            self.name,
            self.version_in(text),
            axes,
            junction_deviation=words("M205").get("J"),
            path_acceleration=words("M204").get("T"),
        )

    def set_axis(self, quantity: AxisQuantity, letter: str, value: float) -> str:
        if quantity == "travel":
            return f"Build Marlin with {value:g} between {letter}_MIN_POS and {letter}_MAX_POS"
        return f"Send {_AXIS_CODES[quantity]} {letter}{value:.7g} and M500"

    def set_junction_deviation(self, value: float) -> str:
        return f"Send M205 J{value:g} and M500"

    def set_path_acceleration(self, value: int) -> str:
        return f"Send M204 T{value} and M500"
