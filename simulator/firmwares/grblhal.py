"""grblHAL 1.1f."""

from simulator.firmwares.grbl_family.model import family_member
from simulator.firmwares.grbl_family.variant import Variant

_VARIANT = Variant(
    banner="GrblHAL 1.1f ['$' or '$HELP' for help]",
    build_info=(
        "[VER:1.1f.20260817:]",
        "[OPT:VNML+,{blocks},1024,{axes},0]",
        "[AXS:{axes}:{letters}]",
        "[NEWOPT:ENUMS,RT+,HOME,SED{linear_feed}]",
        "[FIRMWARE:grblHAL]",
    ),
    unhomed_alarm=11,
    receive_bytes=1023,
    longest_line=255,
    pairs_line_endings=True,
    latches_errors=True,
    keeps_g92=True,
    jogs_through_hold=True,
    emergency_stop_alarm=10,
    has_full_report=True,
    reports_before_offset=1,
    masks_offset=True,
    reports_line_numbers=True,
    speed_lingers_in_hold=True,
    # The status mask, whether G92 is forgotten, the fast rewind, what a reset clears, and feeds
    # along linear axes only.
    own_settings={10: 511, 384: 0, 538: 0, 676: 15, 701: 0},
    has_homing_masks=True,
    zero_travel_is_endless=True,
)
MODEL = family_member(_VARIANT)
