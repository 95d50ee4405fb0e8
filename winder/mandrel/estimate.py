"""Beam formulae that rank the spines, so that the frame model need judge only a few."""

from winder.mandrel import catalogue as stock
from winder.mandrel.catalogue import Section
from winder.mandrel.tendons import rise_mm
from winder.mandrel.trial import Layout

# The largest deflection, times EI: under an even load over wL⁴, and under one force over PL³.
_BY_ENDS = {"pinned": (5 / 384, 1 / 48), "chuck": (1 / 185, 1 / 102), "fixed": (1 / 384, 1 / 192)}
_BAR_KG_MM3 = 1.6e-6
_SHEAR_MODULUS = 80e3


class Estimate:
    """The bars slide, so their stiffnesses only add to the spine's."""

    def __init__(self, layout: Layout) -> None:
        task, lines = layout.task, layout.task.site.lines.values()
        self._task, self._span = task, task.site.length_mm
        self._bars = sum(line.stiffness for line in lines)
        sprung = () if layout.scheme.tendons else lines
        self._spring = sum(line.stiffness * rise_mm(line) for line in sprung)
        board = layout.inner_board
        boards = sum(blank.shape.area for blank in layout.inner) * board.thickness / self._span
        self._kg_mm = boards * board.density * 1e-9
        self._kg_mm += sum(3.14 * line.radius**2 * _BAR_KG_MM3 for line in lines)

    def moves_mm(self, section: Section) -> float:
        """Sag, the tow's pull and twist, and spring-back together."""
        machine, span = self._task.machine, self._span
        even, point = _BY_ENDS[machine.mandrel.ends]
        weight, pull = (self._kg_mm + section.kg_mm) * stock.GRAVITY, machine.tow.tension
        bending = even * weight * span**4 + 0.5 * (point * pull * span**3 + self._spring)
        twisting = pull * self._task.site.sweep_radius_mm**2 * span / 2
        stiffness = stock.STEEL_MODULUS * section.inertia + self._bars
        return bending / stiffness + twisting / (_SHEAR_MODULUS * section.torsion)
