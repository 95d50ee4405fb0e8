"""The frame model against PyNiteFEA, which is given the same mandrel as ordinary beams."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from Pynite import FEModel3D

from simulator.frame.extremes import shape_of
from simulator.frame.parts import Stub
from simulator.frame.structure import Structure
from tests.simulator.frame.mandrels import BAR_AREA, BAR_EI, MODULUS, PLACES, SPAN, box, tube

PLATES, THICKNESS, BOARD = 6, 12.0, 7000.0
STATIONS = np.linspace(0, SPAN, PLATES)
PULL = np.array([12.0, -9.0, 13.0])


def their_model(spine, held, ends, board):
    """A plate is four arms from the spine. Their strong axis stands for its plane."""
    model = FEModel3D()
    model.add_material("steel", 200e3, 80e3, 0.25, 7.85e-6 * 9.81)
    model.add_material("bar", MODULUS, 1e-3, 0.3, 1.6e-6 * 9.81)
    model.add_material("board", board, board / 12, 0.3, 0.0)
    model.add_material("rigid", 1e9, 1e9, 0.3, 0.0)
    model.add_section("spine", spine.area, spine.inertia, spine.inertia, spine.torsion)
    model.add_section("bar", BAR_AREA, BAR_EI / MODULUS, BAR_EI / MODULUS, 1.0)
    model.add_section("rigid", 1e3, 1e4, 1e4, 1e4)
    middle = np.array([spine.y, spine.z])
    reaches = {name: np.linalg.norm(place - middle) for name, place in PLACES.items()}
    weak = 1e4 / sum(reaches.values()) * THICKNESS**3 / 12
    model.add_section("arm", 1e5, weak, 1e8, 4 * weak)
    for n, x in enumerate(STATIONS):
        model.add_node(f"s{n}", x, *middle)
        for name, place in PLACES.items():
            model.add_node(f"{name}{n}", x, *place)
            root = middle + (place - middle) * spine.size / 2 / reaches[name]
            model.add_node(f"root-{name}{n}", x, *root)
            model.add_member(f"hub-{name}{n}", f"s{n}", f"root-{name}{n}", "rigid", "rigid")
            arm = f"arm-{name}{n}"
            model.add_member(arm, f"root-{name}{n}", f"{name}{n}", "board", "arm")
            assert abs(model.members[arm].T()[2, 0]) == pytest.approx(1)  # its local z is along x
            if held != "all":
                model.def_releases(arm, Rxj=True, Ryj=True, Rzj=True, Dzj=0 < n < PLATES - 1)
                model.def_support(f"{name}{n}", support_RX=True)
    for a, b in pairwise(range(PLATES)):
        model.add_member(f"spine{a}", f"s{a}", f"s{b}", "steel", "spine")
        for name in PLACES:
            model.add_member(f"bar-{name}{a}", f"{name}{a}", f"{name}{b}", "bar", "bar")
    for n, x, clamped in ((0, -1.0, ends != "pinned"), (PLATES - 1, SPAN + 1, ends == "fixed")):
        model.add_node(f"axis{n}", x, 0, 0)
        model.add_member(f"crank{n}", f"axis{n}", f"s{n}", "rigid", "rigid")
        model.def_support(f"axis{n}", n == 0, True, True, n == 0, clamped, clamped)
    model.add_member_self_weight("FZ", -1.0, "weight")
    for direction, force in zip(("FX", "FY", "FZ"), PULL, strict=True):
        model.add_member_pt_load("bar-a2", direction, force, 130.0, "pull")
    for case in ("weight", "pull"):
        model.add_load_combo(case, {case: 1.0})
    model.analyze_linear(check_stability=False)
    return model


@pytest.mark.parametrize(
    ("spine", "held", "ends", "board"),
    [
        (tube(20.0), "all", "pinned", 1e8),
        (tube(20.0, y=10.0, z=-15.0), "all", "chuck", 1e8),
        (tube(25.0, z=20.0), "ends", "fixed", 1e8),
        (tube(20.0), "all", "pinned", BOARD),
        (tube(20.0, z=15.0), "ends", "chuck", BOARD),
    ],
)
def test_weight_and_pull_move_the_bars_as_in_pynite(spine, held, ends, board, monkeypatch):
    # A model of beams has no holes to give.
    monkeypatch.setattr("simulator.frame.joints._HOLE_GIVE", 1e-3)
    theirs = their_model(spine, held, ends, board)
    frame = box(spine, ends, held, plates=PLATES, modulus=board, kg_mm3=0.0)
    ours = Structure(replace(frame, stub=Stub(1.0, 1e9, 1e9, on_spine=True)))
    pulled = ours.mesh.at(np.array([0]), STATIONS[2:3] + 130).loads(PULL[None], ours.mesh.size)
    for case, state in (("weight", -ours.weight[:, 1]), ("pull", ours.solve(pulled)[:, 0])):
        shape = shape_of(ours, state, 0.0)
        found = [shape.moved[name][np.isin(shape.stations[name], STATIONS)] for name in PLACES]
        nodes = [[theirs.nodes[f"{name}{n}"] for n in range(PLATES)] for name in PLACES]
        exact = np.array([[(n.DX[case], n.DY[case], n.DZ[case]) for n in row] for row in nodes])
        assert np.array(found) == pytest.approx(exact, abs=0.01 * np.abs(exact).max())
