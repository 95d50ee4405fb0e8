"""All the requirements, in the order in which they are reported."""

from winder.structure.end_force import End
from winder.structure.member import Member
from winder.structure.requirements import bars, links, service, stability, strength
from winder.structure.result import Requirement, Service
from winder.structure.span import Span
from winder.structure.verdict import Envelope


def requirements(
    span: Span, envelope: Envelope, ends: tuple[End, End], member: Member | None = None
) -> tuple[list[Requirement], Service | None]:
    """Those that the loads and the code set. With no `member`, links are taken to be ample."""
    found = [
        *strength.flexure_requirements(span, envelope),
        strength.shear_requirement(span, envelope, member),
        *(bars.anchorage_requirement(end, envelope) for end in ends),
        bars.development(span, envelope),
    ]
    stresses = None
    if span.loads.service:
        stressed, stresses = service.stress_requirements(span)
        found += [*service.sag_requirements(span), *stressed]
    if member:
        found += links.link_requirements(member, envelope)
    found += [bars.minimum_bars(span, envelope), *bars.clear_spacing(span)]
    found.append(stability.lateral_stability(span))
    if span.loads.service:
        found.append(stability.overturning(span, envelope))
    return [*found, *stability.bearing(span, envelope)], stresses
