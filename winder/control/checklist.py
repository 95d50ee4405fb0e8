"""What to check on the rig before it moves, and on the mandrel before any resin is mixed."""

from collections import defaultdict
from dataclasses import dataclass

from winder.job.records import Manifest
from winder.text import number

_CLEAR = "It clears the mandrel all the way round and along"


@dataclass(frozen=True)
class Check:
    title: str
    details: tuple[str, ...]
    station_mm: float | None = None  # where the carriage can point, if its travel reaches
    before_motion: bool = False  # it must be seen to before even homing


def checklist(manifest: Manifest) -> list[Check]:
    """The rig's settings, then each station with a spacer, sleeve or tie, from left to right."""
    machine = manifest.machine
    parts: dict[float, list[str]] = defaultdict(list)
    for spacer in manifest.spacers:
        parts[round(spacer.x, 1)].append(f"{'End plate' if spacer.end else 'Spacer'} {spacer.id}")
    for bar in manifest.bars:
        for sleeve in bar.sleeves:
            size = f"Ø{number(2 * sleeve.radius)} × {number(sleeve.length)} mm"
            parts[round(sleeve.x, 1)].append(f"Sleeve {size} on {bar.id}")
    for tie in (tie for tie in manifest.ties if tie.is_fitted):
        place = "round the tube" if manifest.helix else f"on {tie.bar}"
        parts[round(tie.x, 1)].append(f"{tie.part.capitalize()} {place}, {tie.side} of the tow")
    low, high = machine.rig.travel_mm
    eye = f"Set it {number(manifest.eye.radius)} mm from the axis"
    return [
        Check("Emergency stop", ("The wired stop works and is within reach",), None, True),
        Check("Eye", (_CLEAR,) if machine.radial else (eye, _CLEAR), None, True),
        Check("Tension", (f"Set it to {number(machine.tow.tension)} N",)),
        *(
            Check(f"x = {number(x)} mm", tuple(parts[x]), x if low <= x <= high else None)
            for x in sorted(parts)
        ),
    ]
