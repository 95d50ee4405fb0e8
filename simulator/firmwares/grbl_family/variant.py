"""The ways in which the members of the GRBL family differ."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto


class OwedOk(Enum):
    """What becomes of the `ok` of a line that a soft reset cuts short."""

    DROPPED = auto()
    BEFORE_BANNER = auto()
    AFTER_BANNER = auto()


@dataclass(frozen=True, kw_only=True)
class Variant:
    # What it says of itself.
    banner: str
    build_info: tuple[str, ...]  # `$I`; may hold {blocks}, {axes}, {letters} and {linear_feed}
    boot_lines: tuple[str, ...] = ()  # before the banner; may hold {axes}
    unhomed_alarm: int | None = None

    # How it reads lines.
    receive_bytes: int
    longest_line: int
    long_line_error: int = 11
    counts_only_code: bool = False  # spaces and comments do not make a line too long
    pairs_line_endings: bool = False  # CR LF ends one line, not two
    skips_percent_line: bool = True
    reads_utf8: bool = False  # no byte of a character is taken for a real-time command
    tab_starts_echo: bool = False
    latches_errors: bool = False  # it repeats an error until an empty line or a `$` command
    explains_errors: bool = False

    # How it stops and homes.
    owed_ok: OwedOk = OwedOk.DROPPED
    keeps_g92: bool = False  # through a reset
    jogs_through_hold: bool = False
    homes_named_axes: bool = True
    homing_prefix: str = ""  # may stand between `$H` and the axes
    reset_forgets_door: bool = False  # it is then Idle, and only the pin shows the open door
    emergency_stop_alarm: int | None = None  # with none, the stop is wired to its reset pin
    hold_spoils_alarm: bool = False  # `!` turns a critical alarm into a hold that never ends
    override_flag_s: float = 0.0  # an override byte that is repeated within this counts once

    # Its status reports.
    has_full_report: bool = False
    silent_in_homing_and_alarm: bool = False
    reports_before_offset: int = 0  # after a reset
    masks_offset: bool = False  # bit 5 of the status mask switches the offset on
    reports_line_numbers: bool = False  # with no setting to ask for them
    speed_lingers_in_hold: bool = False

    # Its settings.
    own_settings: Mapping[int, float] = field(default_factory=dict)  # over the family's stock
    has_config_file: bool = False  # settings go by path, and their numbers are read-only
    has_homing_masks: bool = False
    planner_size_fixed: bool = False
    zero_travel_is_endless: bool = False
    tells_one_setting: bool = True
    commands_wait_for_rest: bool = False  # a `$` command in motion waits, and is not refused
    memory_write_s: float = 0.0  # it hears nothing for this long when it saves
