"""FluidNC 4.0."""

from simulator.firmwares.grbl_family.model import family_member
from simulator.firmwares.grbl_family.variant import OwedOk, Variant

_VARIANT = Variant(
    banner="Grbl 4.0 [FluidNC v4.0.4 (virtual) '$' for help]",
    build_info=("[VER:4.0 FluidNC v4.0.4 (virtual):]", "[OPT:PHS]", "[MSG: Machine: Winder]"),
    boot_lines=(
        "[MSG:INFO: FluidNC v4.0.4]",
        "[MSG:INFO: Machine Winder]",
        "[MSG:INFO: Axis count {axes}]",
    ),
    unhomed_alarm=14,
    receive_bytes=256,
    longest_line=127,
    long_line_error=14,
    reads_utf8=True,
    tab_starts_echo=True,
    explains_errors=True,
    owed_ok=OwedOk.AFTER_BANNER,
    homing_prefix="=",
    reset_forgets_door=True,
    emergency_stop_alarm=13,
    hold_spoils_alarm=True,
    has_config_file=True,
    commands_wait_for_rest=True,
)
MODEL = family_member(_VARIANT)
