"""Choosing a model's beam, and taking it out with the reinforcement."""

from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any

import ifcopenshell.util.element
import ifcopenshell.util.unit
import numpy as np

from winder import limits
from winder.arrays import Floats
from winder.design.cad.draft import Options
from winder.design.cad.ifc.member import Member, Properties, Rod
from winder.design.cad.ifc.shapes import Shapes, body_of
from winder.design.cad.ifc.step import EXPORT_AGAIN, check_limit, damaged, open_model
from winder.design.cad.questions import Choice, Question, ask, choices, numbered
from winder.design.tables.numbers import MM_PER_UNIT
from winder.design.text import listing, printable, show
from winder.errors import InputError
from winder.text import counted, number

_SHORTEST_BEAM_MM = 300.0  # couplers and plates are often exported as beams
_OTHER_MEMBERS = ("IfcColumn", "IfcMember", "IfcPile", "IfcBuildingElementProxy")
_UNREAD = ("IfcReinforcingMesh", "IfcTendon")


def read_member(path: Path, options: Options) -> Member:
    try:
        return _member(open_model(path), options)
    except (AttributeError, TypeError, ValueError, LookupError, RuntimeError) as error:
        # The library hands over whatever the file holds, of any type.
        raise damaged("a value is missing, or is of the wrong kind") from error


def _member(model: Any, options: Options) -> Member:
    mm_per_unit, unit_note = _unit(model, options)
    shapes, notes = Shapes(model, mm_per_unit), [unit_note]
    beam = _choose(model, shapes, options.beam, notes)
    triangles = _concrete(beam, shapes, with_openings=True)
    is_cut = any(part.HasOpenings for part in _parts(beam))
    uncut = _concrete(beam, shapes, with_openings=False) if is_cut else None
    if not len(triangles):
        raise InputError(f"the shape of {show(_name(beam))} cannot be built", EXPORT_AGAIN)
    rods = _rods(model, shapes, notes)
    if not all((np.abs(at) < 1e12).all() for at in (triangles, *(rod.points for rod in rods))):
        raise damaged("some coordinates are not finite numbers")
    axes = shapes.placement(beam)[:3, :3].T / mm_per_unit
    return Member(_text(beam.Name), triangles, uncut, axes, _properties(beam), rods, notes)


def _unit(model: Any, options: Options) -> tuple[float, str]:
    if options.unit:
        return float(MM_PER_UNIT[options.unit]), f"The unit is {options.unit}, as --unit says."
    projects = model.by_type("IfcProject")
    units = projects[0].UnitsInContext.Units if projects and projects[0].UnitsInContext else ()
    if not any(getattr(unit, "UnitType", "") == "LENGTHUNIT" for unit in units):
        known = ("mm", "cm", "m", "in", "ft")
        question = Question("unit", "Which unit is the model in?", choices(known))
        raise ask(question, "the model states no unit", f"Give --unit: {', '.join(known)}.")
    mm = 1000 * float(ifcopenshell.util.unit.calculate_unit_scale(model))
    if not 1e-6 <= mm <= 1e7:
        raise damaged("its unit of length is no length")
    return mm, f"The model is {model.schema}, and its unit is {number(mm, 6)} mm (--unit)."


def _text(value: Any) -> str:
    return value if isinstance(value, str) else ""


def _name(product: Any) -> str:
    return _text(product.Name) or f"#{product.id()}"


def _parts(beam: Any) -> list[Any]:
    """What has its concrete. A parent of other beams has none, and is no beam itself."""
    if body_of(beam):
        return [beam]
    parts = [part for relation in beam.IsDecomposedBy for part in relation.RelatedObjects]
    return [part for part in parts if part.is_a("IfcBuildingElementPart") and body_of(part)]


def _concrete(beam: Any, shapes: Shapes, with_openings: bool) -> Floats:
    return np.concatenate([shapes.triangles(part, with_openings) for part in _parts(beam)])


def _choose(model: Any, shapes: Shapes, wanted: str | None, notes: list[str]) -> Any:
    beams = sorted(filter(_parts, model.by_type("IfcBeam")), key=lambda beam: beam.id())
    others = [other for kind in _OTHER_MEMBERS for other in model.by_type(kind) if _parts(other)]
    named = _named(wanted, beams, others) if wanted else []
    if len(named) == 1:
        notes.append(f"The member is {show(_name(named[0]))}, as --beam says.")
        return named[0]
    if not beams:
        raise _no_beam(model, others)
    if len(beams) == 1 and not wanted:
        return beams[0]
    check_limit(len(beams), limits.MAX_IFC_BEAMS, "beams to choose from")
    sizes = [_sizes(beam, shapes) for beam in beams]
    listed = [
        Choice(str(index), f"{printable(_name(beam))}, {_label(size)}, {printable(beam.GlobalId)}")
        for index, (beam, size) in enumerate(zip(beams, sizes, strict=True), start=1)
        if (size is None or size[0] >= _SHORTEST_BEAM_MM) and (beam in named or not named)
    ]
    if not listed:
        problem = f"there is no beam: no IfcBeam of the {len(beams)} is {_SHORTEST_BEAM_MM:g} long"
        raise InputError(problem, "Export a concrete beam with its reinforcement.")
    if len(listed) == 1 and not wanted:
        short = counted(len(beams) - 1, "other IfcBeam")
        notes.append(f"Left out {short}, under {_SHORTEST_BEAM_MM:g} long (--beam).")
        return beams[int(listed[0].value) - 1]
    problem = f"the model has {len(listed)} beams"
    if wanted:
        problem = f"{show(wanted)} is not the number, the name or the GlobalId of one beam"
    question = Question("beam", "Which beam is to be wound?", tuple(listed))
    raise ask(question, problem, f"Choose one with --beam NUMBER:{numbered(listed)}")


def _named(wanted: str, beams: list[Any], others: list[Any]) -> list[Any]:
    by_number = [beam for index, beam in enumerate(beams, start=1) if str(index) == wanted]
    return by_number or [
        member
        for member in (*beams, *others)
        if wanted == member.GlobalId
        or wanted.casefold() in (_name(member).casefold(), _text(member.Tag).casefold())
    ]


def _sizes(beam: Any, shapes: Shapes) -> Floats | None:
    """Along its own axes, the largest first."""
    points = _concrete(beam, shapes, with_openings=False).reshape(-1, 3)
    axes = shapes.placement(beam)[:3, :3]
    own = points @ (axes / np.linalg.norm(axes, axis=0))
    return np.sort(np.ptp(own, axis=0))[::-1] if len(own) else None


def _label(sizes: Floats | None) -> str:
    return "unreadable" if sizes is None else " x ".join(number(size, 0) for size in sizes) + " mm"


def _no_beam(model: Any, others: list[Any]) -> InputError:
    kinds = Counter(element.is_a() for element in model.by_type("IfcElement"))
    holds = listing([f"{count} {kind}" for kind, count in kinds.most_common()], 5) or "nothing"
    remedy = "Export the concrete beam together with its reinforcement."
    if others:
        remedy += f" Or name another member with --beam: {listing(map(_name, others), 8)}."
    return InputError(f"there is no beam with a shape in the model, which holds {holds}", remedy)


def _rods(model: Any, shapes: Shapes, notes: list[str]) -> list[Rod]:
    rods, shapeless = [], []
    for bar in sorted(model.by_type("IfcReinforcingBar"), key=lambda bar: bar.id()):
        if body_of(bar):
            name, properties = _name(bar), _properties(bar)
            rods += [replace(rod, name=name, properties=properties) for rod in shapes.rods(bar)]
        elif not bar.IsDecomposedBy:
            shapeless.append(_name(bar))
    if shapeless:
        notes.append(f"Not read, as they have no shape: the bars {listing(shapeless, 8)}.")
    for kind in _UNREAD:
        if found := model.by_type(kind):
            notes.append(f"Not read: {len(found)} {kind} ({listing(map(_name, found), 5)}).")
    return rods


def _properties(product: Any) -> Properties:
    """Winder's own sets, with their plain values."""
    sets: Properties = {}
    for relation in product.IsDefinedBy:
        found: Any = getattr(relation, "RelatingPropertyDefinition", None)
        if _text(getattr(found, "Name", None)).startswith("Winder_"):
            values = ifcopenshell.util.element.get_property_definition(found)
            plain = (str, int, float, bool)
            sets[found.Name] = {key: value for key, value in values.items() if type(value) in plain}
    return sets
