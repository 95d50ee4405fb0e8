"""Cages for the mandrel's designer: each form that a design can take, and seeded random ones."""

import random
from pathlib import Path

from tests.winder.cages import design, pattern
from winder.design.load import design_from_data

UPRIGHTS = pattern("vertical", 150, 1350, 2, spacing=150)
BELLY = {"parabola": [[0, 150], [750, 220], [1500, 150]]}


def _bar(name, y, depth, **keys):
    return {"id": name, "diameter": 10, "y": y, "depth": depth, **keys}


_CORNERS = [_bar(f"c{y}{depth}", y, depth) for y in (-45, 45) for depth in (25, 195)]
_WIDE = {"width": 140}


def _round_member():
    beam = {"length": 1500, "diameter": 260, "cover": 25}
    links = [pattern("spiral", 60, 1440, 1, pitch=60)]
    data = {"format": 1, "name": "pile", "beam": beam, "links": links}
    return design_from_data(data | {"bars": {"diameter": 12, "count": 6}}, Path("test.toml"))


FORMS = {
    "V-shaped web": lambda: design(
        UPRIGHTS, beam={"width": 200, "bottom_width": 60}, bars={"bottom": 1}
    ),
    "round, with a spiral": _round_member,
    "curtailed bar": lambda: design(
        UPRIGHTS, beam=_WIDE, bar=[*_CORNERS, _bar("short", 0, 195, **{"from": 330, "to": 1170})]
    ),
    "bars fitted after": lambda: design(
        UPRIGHTS,
        beam=_WIDE | {"flange": {"width": 500, "depth": 80}},
        bar=[*_CORNERS, *(_bar(f"f{y}", y, 25, fitted_after=True) for y in (-200, 200))],
    ),
    "thinner top row": lambda: design(
        UPRIGHTS, beam=_WIDE | {"depth": BELLY}, bars={"diameter": 13, "top_diameter": 6}
    ),
    "sand coat": lambda: design(
        UPRIGHTS, beam={"depth": BELLY}, winding={"measured_diameter": 11.4}
    ),
    "splayed ends": lambda: design(UPRIGHTS, beam={"depth": BELLY}, winding={"splayed_ends": True}),
}


def random_design(seed):
    """A beam of 1 to 4.5 m, level or fish-bellied, with any pattern of links."""
    pick = random.Random(seed)
    length = pick.randrange(1000, 4501, 50)
    depth = pick.randrange(160, 460, 10)
    width = pick.randrange(110, 260, 10)
    if pick.random() < 0.6:
        ends = round(max(depth * pick.uniform(0.45, 0.9), depth - length / 14, 90))
        profile = {"parabola": [[0, ends], [length / 2, depth], [length, ends]]}
    else:
        profile = depth
    bars = {
        "diameter": pick.choice([6, 10, 10, 13]),
        "bottom": pick.randint(2, 2 + (width > 140)),
        "top": pick.choice([1, 2, 2, 2]),
        "top_removed": pick.random() < 0.2,
    }
    start, layers = pick.randrange(50, 300, 10), pick.randint(1, 3)
    spacing, middle = pick.randrange(120, 300, 10), length // 2
    links = pick.choice(
        [
            pattern("vertical", start, length - start, layers, spacing=spacing),
            pattern("zigzag", start, middle, layers, spacing=min(spacing, 200), mirror=True),
            pattern("zigzag", start, length - start, layers, angles=[50, 80]),
            pattern("inclined", start, length - start - 300, layers, spacing=spacing, angle=60),
            pattern("spiral", start, length - start, layers, pitch=spacing),
        ]
    )
    return design(links, beam={"length": length, "width": width, "depth": profile}, bars=bars)
