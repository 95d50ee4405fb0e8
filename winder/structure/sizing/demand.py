"""How much shear the links must carry at each section."""

import numpy as np

from winder.arrays import Bools, Floats
from winder.structure import bending, web
from winder.structure.end_force import ends, slip_load_n
from winder.structure.equations import shear
from winder.structure.requirements import links
from winder.structure.span import Span
from winder.structure.verdict import Envelope, design_envelope

FAILURES = ("flexure", "slip", "web")  # the least unwelcome first
_MARGIN = 1.002  # so that no result passes only by rounding


def what_comes_first(span: Span) -> str:
    """Which of FAILURES ends a beam that has all the links that it can use."""
    loads = {"flexure": _MARGIN**2 * bending.nominal_load_n(span), **_limits_n(span)}
    return min(loads, key=loads.__getitem__)


def links_required(span: Span) -> Bools:
    return links.links_required(span, _fully_linked(span))


def link_shear_needed_n(span: Span) -> Floats:
    """[sense, section]: Vf for the loads, for the anchorage, for ACI's minimum and, unless the
    design waives it, for flexure to come first, or as nearly so as the web and the ends allow."""
    best = _fully_linked(span)
    demand = best.web_shear_n.max(axis=0) / shear.ACI_STRENGTH_FACTOR
    # A token force, so that some link crosses every crack that has shear to speak of.
    least = 1.0 * (demand > 0.1 * demand.max())
    minimum = shear.aci_minimum_link_shear(span.web_mm, span.depth_mm)
    least += links.links_required(span, best) * minimum
    supports, cases = ends(span, _ample_n(span)), list(best.cases)
    if span.loading.flexure_first is not False:
        load = min(bending.nominal_load_n(span), *_limits_n(span).values())
        # Nor may shear govern the design strength, in a pattern that loads part of the span.
        growth = min(best.flexure_load_n, best.shear_load_n) / best.total_n
        growth = min(growth, *(end.allowed(best.cases, end.design_n) for end in supports))
        demand = np.maximum(max(growth, 1) * demand, load * web.unit_web_shear_n(span))
        cases.append(span.loads.unit.times(load))
    for end in supports:  # the code's bar force falls as the links take more
        force = max(end.force(case).shear_n for case in cases)
        relief = 2 * (_MARGIN * force - end.design_n / shear.STRUT_COTANGENT)
        least[end.side, end.station] = max(least[end.side, end.station], min(relief, force))
    concrete, slope = web.aci_concrete_n(span), web.credited_slope(span)
    return np.asarray(np.maximum(shear.link_shear_needed(_MARGIN * demand, concrete, slope), least))


def _limits_n(span: Span) -> dict[str, float]:
    """The nominal total loads beyond which more links do not help."""
    capacity = web.aci_capacity_n(span, web.aci_link_limit_n(span))
    crushing = float(web.failure_loads_n(capacity, web.unit_web_shear_n(span)).min())
    return {"web": crushing, "slip": min(map(slip_load_n, ends(span, _ample_n(span))))}


def _ample_n(span: Span) -> Floats:
    return np.array([web.aci_link_limit_n(span)] * 2)


def _fully_linked(span: Span) -> Envelope:
    return design_envelope(span, web.aci_link_limit_n(span))
