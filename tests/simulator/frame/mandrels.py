"""A box of four bars round a spine, and tow to wind on it, made by hand."""

import math
from dataclasses import replace

import numpy as np

from simulator.frame.parts import STEEL_MODULUS, Duty, Frame, Passes, Plate, Rod, Seat, Spine
from simulator.frame.winding import Winding

SPAN, HALF, MODULUS, EYE = 2000.0, 50.0, 125e3, 150.0
BAR_AREA, BAR_EI = math.pi * 25, MODULUS * math.pi * 1e4 / 64
PLACES = {"a": (HALF, HALF), "b": (HALF, -HALF), "c": (-HALF, -HALF), "d": (-HALF, HALF)}
OUTLINE = list(PLACES.values())
DUTY = Duty(tension_n=20.0, tow_stiffness_n=460e3)
RIGID = {"modulus": 1e9, "kg_mm3": 0.0, "strength": 1e6}


def tube(size=30.0, wall=2.0, y=0.0, z=0.0, keyed=True):
    bore = size - 2 * wall
    sections = size**2 - bore**2, (size**4 - bore**4) / 12, wall * (size - wall) ** 3
    return Spine(y, z, *sections, keyed, size, square=True)


def rod(size=12.0):
    inertia = math.pi * size**4 / 64
    return Spine(0.0, 0.0, math.pi * size**2 / 4, inertia, 2 * inertia, False, size)


TUBE = tube()


def all_ei(spine):
    return 4 * BAR_EI + STEEL_MODULUS * spine.inertia


def box(spine=TUBE, ends="pinned", held="first", belly=0.0, plates=9, seat=None, **board):
    """`held` is where bars cannot slide: at the "first" plate, both "ends", or "all" (clamped).

    The two lower bars, b and c, hang `belly` lower at the middle, as a parabola.
    """
    x = np.linspace(0, SPAN, 401)
    drop = belly * 4 * x * (SPAN - x) / SPAN**2
    rods = [
        Rod(name, np.column_stack([x, y + 0 * x, z - (z < 0) * drop]), 10.0, MODULUS)
        for name, (y, z) in PLACES.items()
    ]
    holding = {"first": [0], "ends": [0, plates - 1], "all": range(plates)}[held]

    def plate(number, at):
        grip = 1e5 * (number in holding)
        seats = [Seat(name, grip, clamped=held == "all") for name in PLACES]
        seats = [seat(each) for each in seats] if seat else seats
        return replace(Plate(f"SP{number + 1}", at, 12.0, seats, OUTLINE), **board)

    return Frame(rods, [plate(*at) for at in enumerate(np.linspace(0, SPAN, plates))], spine, ends)


def wound(corners):
    """Passes at (bar, x) on the straight box, the eye where the span meets each."""
    names = [name for name, _ in corners]
    x = np.array([at for _, at in corners], dtype=float)
    here = np.array([complex(*PLACES[name]) for name in names])
    before = np.roll(here, 1)
    way = (here - before) / np.maximum(abs(here - before), 1e-9)
    way[0] = 1
    start = before + 5j * way
    along = (start * way.conj()).real
    reach = -along + np.sqrt(along**2 + EYE**2 - abs(start) ** 2)
    carriage = np.roll(x, 1) + (x - np.roll(x, 1)) * reach / np.maximum(abs(here - before), 1)
    return Passes(
        rod=np.array([list(PLACES).index(name) for name in names]),
        x=x,
        radius=np.full(len(x), 5.0),
        is_anchor=np.arange(len(x)) == 0,
        mandrel_deg=-np.degrees(np.unwrap(np.angle(start + reach * way))),
        carriage_mm=carriage,
        eye_radius_mm=np.full(len(x), EYE),
        carriage_mm_per_deg=np.zeros(len(x)),
    )


def spiral(pitch=200.0, start=100.0, end=1900.0):
    stations = np.arange(start, end + 1, pitch / 4)
    return wound([("abcd"[step % 4], x) for step, x in enumerate(stations)])


def unbraced(frame, passes, duty):
    """The run before any leg is laid."""
    winding = Winding(frame, passes, duty)
    winding.pull()
    return winding.result()
