"""The 25 beams that Yang (2018) tested, as designs. Spadea, Orr, Nanni and Yang (2017) also
report the P series. Loads are totals in kN, without the beam's own weight."""

from dataclasses import dataclass

import numpy as np

from tests.winder.structure.validation.published import LAYER_MM2
from winder.design.schema import Design
from winder.geometry.cage import build_cage
from winder.geometry.patterns import Rows
from winder.structure.equations.shear import link_ratio


@dataclass(frozen=True)
class Beam:
    name: str
    fc: float
    failed_kn: float
    failure: str
    yang_aci_kn: float  # the shear load that Yang predicted by ACI
    layers: int = 0
    spacing: float | None = None  # of an upright and diagonal zigzag, where it was published
    angles: tuple[float, float] | None = None  # otherwise only these and the link ratio were
    ratio_percent: float | None = None
    support_height: float | None = None
    span_240_kn: float | None = None  # the load at which it had sagged by span/240
    link_broke_kn: float | None = None

    @property
    def series(self):
        return self.name[:2] if self.name.startswith("TP") else self.name[0]


BEAMS = (
    Beam("P1-1", 34.7, 37.8, "shear", 20.3),
    Beam("P1-2", 34.7, 39.2, "shear", 20.3),
    Beam("P2-1", 34.7, 115.1, "shear", 77.8, 3, 180),
    Beam("P2-2", 34.7, 123.9, "shear", 77.8, 3, 180),
    Beam("P3-1", 34.7, 148.5, "flexure", 173.6, 8, 180),
    Beam("P3-2", 34.7, 150.0, "flexure", 173.6, 8, 180),
    Beam("TP1", 28.5, 31.6, "shear", 20.1),
    Beam("TP2-1", 28.5, 61.9, "shear", 50.4, 2, 150),
    Beam("TP2-2", 28.5, 92.6, "shear", 50.4, 1, 75),
    Beam("TP3-1", 28.5, 94.9, "shear", 80.2, 2, 75),
    Beam("TP3-2", 28.5, 110.8, "shear", 80.2, 1, 35),
    Beam("TP4", 28.5, 100.3, "end slip", 110.4, 6, 150),
    Beam("TP5-1", 28.5, 94.0, "shear", 74.1, 1, None, (45, 90), 0.45),
    Beam("TP5-2", 28.5, 94.9, "shear", 56.6, 1, None, (45, 90), 0.30),
    Beam("T1", 40.6, 101, "shear", 33, support_height=120, span_240_kn=35),
    Beam("T2-1", 28.4, 153, "end slip", 105, 2, None, (60, 90), 0.34, 120, 33),
    Beam("T2-2", 28.4, 160, "end slip", 105, 1, None, (60, 90), 0.34, 120, 32),
    Beam("T2-1R", 37.6, 188, "shear", 105, 2, None, (60, 90), 0.34, 120, 35, 188),
    Beam("T2-2R", 42.0, 222, "end slip", 105, 1, None, (60, 90), 0.34, 120, 32, 200),
    Beam("T3-1", 44.0, 226, "end slip", 105, 2, None, (45, 65), 0.34, 120, 34, 200),
    Beam("T3-2", 47.1, 253, "flexure", 105, 1, None, (45, 65), 0.34, 120, 35, 220),
    Beam("T4-1", 44.0, 279, "flexure", 221, 5, None, (45, 65), 0.64, 180, 41),
    Beam("T4-2", 47.5, 217, "end slip", 111, 2, None, (45, 65), 0.26, 180, 36, 140),
    Beam("T5", 49.2, 261, "flexure", 213, 5, None, (45, 65), 0.85, 120, 30),
    Beam("T6", 51.8, 233, "flexure", 193, 5, None, (45, 65), 0.87, 100, 30),
)


def design_of(beam):
    data = _unlinked(beam)
    bare = Design.model_validate(data)
    if not beam.layers:
        return bare
    at = [{"top": top, "bottom": bottom} for top, bottom in _planes(beam, bare)]
    return Design.model_validate(
        data | {"links": [{"pattern": "list", "layers": beam.layers, "at": at}]}
    )


def _unlinked(beam):
    outline = {"length": 1500, "width": 110, "depth": 220, "cover": 20}
    material = {"area": 71.25, "modulus": 143_000, "strength": 2648}
    loading = {"supports": [150, 1350], "points": [550]}
    if beam.series == "P":
        material |= {"modulus": 125_000, "strength": 2172}
        loading["points"] = [638, 862]
    elif beam.series == "TP":
        outline["depth"] = {"parabola": [[0, 67.5], [750, 220], [1500, 67.5]]}
    else:
        ends = beam.support_height
        outline |= {
            "length": 4000,
            "width": {"parabola": [[500, 200], [2000, 100], [3500, 200]]},
            "depth": {"parabola": [[500, ends], [2000, 250], [3500, ends]]},
            "flange": {"width": 800, "depth": 80},
        }
        loading = {"supports": [500, 3500], "points": [1000, 1500, 2000, 2500, 3000]}
    bars = {"diameter": 10, "bottom": 3 if beam.series == "T" else 2, "top": 2}
    return {
        "format": 1,
        "name": beam.name,
        "beam": outline,
        "bars": bars | {"material": material},
        "concrete": {"strength": beam.fc},
        "loading": loading,
    }


def _planes(beam, design):
    """From each support to the middle of the loads, leaning towards them."""
    rows, middle = Rows.of(build_cage(design).bars), np.mean(design.loading.points)
    for x, sense in zip(design.loading.supports, (1, -1), strict=True):
        while sense * (middle - x) >= 0:
            if beam.spacing:
                step = beam.spacing
                yield from ((x, x), (x, x + sense * step))
            else:
                web = float(design.beam.width.at(x))
                step = link_ratio(beam.layers * LAYER_MM2, web, 1, beam.angles) / (
                    beam.ratio_percent / 100
                )
                yield from ((rows.top_from(x, 90 + sense * (a - 90)), x) for a in beam.angles)
            x += sense * step
