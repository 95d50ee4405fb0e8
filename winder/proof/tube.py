"""A helix's tube. The job gives only its size, so the verdict says how stiff it must be."""

import math
from collections.abc import Iterator

from simulator.frame.parts import STEEL_MODULUS
from simulator.tow.results import Finding, FindingKind
from winder.design.schema import Helix
from winder.job.records import Manifest

_WALL_MM = 2.0
_GRAVITY_N_KG = 9.81
_MOST_BENT_MM = 0.5  # small beside the 2 mm in which a corner must land, so it may be left out
_TUBES = {"plastic": (2500.0, 1.4e-6), "steel": (STEEL_MODULUS, 7.85e-6)}  # MPa, kg/mm³


def judge_tube(manifest: Manifest, helix: Helix) -> tuple[list[Finding], str]:
    """The findings, and a sentence on what the verdict takes for granted."""
    line = manifest.bars[0].centreline
    length, tension = line[-1][0] - line[0][0], manifest.machine.tow.tension
    bent = {name: _bent_mm(helix.diameter, length, tension, *of) for name, of in _TUBES.items()}
    name = next((name for name in bent if bent[name] <= _MOST_BENT_MM), "steel")
    sentence = (
        f"The helix's tube is taken as rigid. Use a {name} one with a wall of {_WALL_MM:g} mm or "
        f"more, held at both ends: its weight and the tow then bend it by {bent[name]:.2f} mm."
    )
    return list(_findings(manifest, helix, bent[name])), sentence


def _bent_mm(diameter: float, length: float, pull_n: float, modulus: float, kg_mm3: float) -> float:
    bore = max(diameter - 2 * _WALL_MM, 0.0)
    weight_n = math.pi * (diameter**2 - bore**2) / 4 * length * kg_mm3 * _GRAVITY_N_KG
    bending = modulus * math.pi * (diameter**4 - bore**4) / 64
    return (pull_n / 48 + 5 * weight_n / 384) * length**3 / bending


def _findings(manifest: Manifest, helix: Helix, bent_mm: float) -> Iterator[Finding]:
    machine, limit = manifest.machine, manifest.design.winding.shape_limit
    if bent_mm > limit:
        problem = (
            f"even a steel tube for helix {helix.id} bends by {bent_mm:.1f} mm at its middle; "
            f"the limit is {limit:g} mm"
        )
        remedy = "Wind it as shorter helices, or give it a larger diameter."
        yield Finding(FindingKind.SHAPE, problem, remedy, line=1, seconds=0.0)
    torque_nm, most = machine.tow.tension * helix.diameter / 2e3, machine.mandrel.max_torque
    if most is not None and torque_nm > most:
        problem = f"the tow takes {torque_nm:.1f} N·m to wind, and the rig gives {most:g} N·m"
        remedy = "Lower tow.tension, or gear the drive down and raise mandrel.max_torque."
        yield Finding(FindingKind.TORQUE, problem, remedy, line=1, seconds=0.0)
