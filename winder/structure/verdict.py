"""Factored demand against ACI's design strength, at every section and in every combination."""

from dataclasses import dataclass

import numpy as np

from winder.arrays import Floats
from winder.structure import bending, web
from winder.structure.equations.shear import ACI_STRENGTH_FACTOR
from winder.structure.loads import Combination
from winder.structure.span import Span


@dataclass(frozen=True)
class Envelope:
    """Where the design gives no magnitudes, the demand is the most that the beam may carry."""

    cases: tuple[Combination, ...]
    moment_nmm: Floats  # [case, face, section]
    moment_capacity_nmm: Floats  # [face, section]
    web_shear_n: Floats  # [case, sense, section]
    web_capacity_n: Floats  # [sense, section]

    @property
    def total_n(self) -> float:
        return max(case.total_n for case in self.cases)

    @property
    def flexure_load_n(self) -> float:
        """The total that flexure allows, with all the combinations growing in step."""
        return self.total_n / max(float(self.flexure_use.max()), bending.NO_DEMAND)

    @property
    def shear_load_n(self) -> float:
        return self.total_n / max(float(self.shear_use.max()), bending.NO_DEMAND)

    @property
    def flexure_use(self) -> Floats:
        return self.moment_nmm / self.moment_capacity_nmm

    @property
    def shear_use(self) -> Floats:
        return self.web_shear_n / self.web_capacity_n


def design_envelope(span: Span, aged_links_n: Floats) -> Envelope:
    moment_capacity = np.array([bending.design_moment_nmm(span, face) for face in span.faces])
    web_capacity = ACI_STRENGTH_FACTOR * web.aci_capacity_n(span, aged_links_n)
    lifts = web.lifts_per_mm(span)

    def envelope(cases: tuple[Combination, ...]) -> Envelope:
        moments = [[bending.moment_nmm(span, face, case) for face in span.faces] for case in cases]
        shears = np.array([web.web_shear_n(case, lifts) for case in cases])
        return Envelope(cases, np.array(moments), moment_capacity, shears, web_capacity)

    if span.loads.factored:
        return envelope(span.loads.factored)
    unit = envelope((span.loads.unit,))
    return envelope((span.loads.unit.times(min(unit.flexure_load_n, unit.shear_load_n)),))
