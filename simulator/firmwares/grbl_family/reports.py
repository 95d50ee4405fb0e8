"""What GRBL, grblHAL and FluidNC say about themselves."""

from collections.abc import Sequence

from simulator.board.hardware import Hardware
from simulator.firmwares.grbl_family import settings as setting
from simulator.firmwares.grbl_family.gcode import Interpreter
from simulator.firmwares.grbl_family.settings import GrblSettings
from simulator.firmwares.grbl_family.state import Extra, MachineState
from simulator.firmwares.grbl_family.variant import Variant

_STEPS_PREPARED_S = 0.04  # a move leaves the planner this long before its last step


class Reporter:
    def __init__(
        self,
        variant: Variant,
        hardware: Hardware,
        settings: GrblSettings,
        state: MachineState,
        gcode: Interpreter,
    ) -> None:
        self._variant = variant
        self._hardware = hardware
        self._settings = settings
        self._state = state
        self._gcode = gcode

    def _coordinates(self, values: Sequence[float]) -> str:
        if self._settings[setting.REPORT_INCHES]:
            return ",".join(f"{v / 25.4 if i < 3 else v:.4f}" for i, v in enumerate(values))
        return ",".join([f"{value:.3f}" for value in values])

    def status(self) -> str:
        hardware, planner = self._hardware, self._hardware.planner
        variant, state = self._variant, self._state
        mask = int(self._settings[setting.STATUS_MASK])
        position = hardware.to_units(planner.steps_at(hardware.now_s))
        offset = self._gcode.offset
        if not mask & 1:
            position = [value - by for value, by in zip(position, offset, strict=True)]
        fields = [state.name, f"{'MPos' if mask & 1 else 'WPos'}:{self._coordinates(position)}"]
        freed = not planner.holding and planner.end_s - hardware.now_s < _STEPS_PREPARED_S
        queued = len(planner.queue) - freed
        if mask & 2:
            free_bytes = variant.receive_bytes - len(hardware.received)
            fields.append(f"Bf:{planner.limits.blocks - queued},{free_bytes}")
        numbered = variant.reports_line_numbers or self._settings[setting.LINE_NUMBERS]
        if numbered and queued and planner.queue[freed].number:
            fields.append(f"Ln:{planner.queue[freed].number}")
        speed = planner.speed_at(hardware.now_s)
        if variant.speed_lingers_in_hold and planner.holding and planner.queue:
            speed = speed or 0.01 * planner.queue[0].nominal
        fields.append(f"FS:{speed * 60.0:.0f},0")
        if hardware.door_open or hardware.stop_pressed:
            stop_pin = "E" if variant.emergency_stop_alarm else "R"
            fields.append(f"Pn:{'D' * hardware.door_open}{stop_pin * hardware.stop_pressed}")
        extra = state.reports.next_extra(
            moving=bool(planner.queue), with_offset=bool(mask & 32) or not variant.masks_offset
        )
        if extra is Extra.OFFSET:
            fields.append(f"WCO:{self._coordinates(offset)}")
        elif extra is Extra.OVERRIDES:
            fields.append(f"Ov:{state.feed_percent},{state.rapid_percent},100")
        return f"<{'|'.join(fields)}>"

    def build_info(self) -> list[str]:
        facts = {
            "blocks": self._hardware.planner.limits.blocks,
            "axes": len(self._hardware.letters),
            "letters": self._hardware.letters,
            "linear_feed": ",RF" if self._settings[setting.LINEAR_FEED] else "",
        }
        return [line.format_map(facts) for line in self._variant.build_info]

    def modes(self) -> str:
        gcode = self._gcode
        groups = ("motion", "system", "plane", "units", "distance", "feed", "spindle", "coolant")
        return f"[GC:{' '.join(gcode.modes[group] for group in groups)} T0 F{gcode.feed:.0f} S0]"

    def offsets(self) -> list[str]:
        gcode = self._gcode
        named = gcode.stored | {"G92": gcode.g92}
        lines = [f"[{name}:{self._coordinates(values)}]" for name, values in named.items()]
        return [*lines, "[TLO:0.000]", f"[PRB:{self._coordinates([0.0] * len(gcode.g92))}:0]"]
