"""GRBL 1.1 on an ATmega."""

from simulator.firmwares.grbl_family.model import family_member
from simulator.firmwares.grbl_family.variant import OwedOk, Variant

_VARIANT = Variant(
    banner="Grbl 1.1h ['$' for help]",
    build_info=("[VER:1.1h.20190830:]", "[OPT:V,{blocks},128]"),
    receive_bytes=128,
    longest_line=79,
    counts_only_code=True,
    skips_percent_line=False,
    owed_ok=OwedOk.BEFORE_BANNER,
    homes_named_axes=False,
    silent_in_homing_and_alarm=True,
    override_flag_s=0.002,
    planner_size_fixed=True,
    tells_one_setting=False,
    memory_write_s=0.017,  # to its EEPROM
)
MODEL = family_member(_VARIANT)
