"""A draft from an IFC model."""

from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any

from winder.design.cad.draft import Draft, Options
from winder.design.cad.ifc.bars import as_pattern, least_cover, read_bars
from winder.design.cad.ifc.concrete import draft_concrete
from winder.design.cad.ifc.isolated import read_isolated
from winder.design.cad.ifc.links import read_links, read_spirals
from winder.design.cad.ifc.materials import material_in
from winder.design.cad.ifc.member import (
    BEAM_SET,
    LINK_SET,
    RESIN_SET,
    TOW_SET,
    WINDING_PROPERTIES,
    Member,
    Rod,
    number_in,
)
from winder.design.cad.ifc.sorting import Sorted, sort_rods
from winder.design.text import listing, printable
from winder.errors import InputError
from winder.text import counted, number

_LEAST_COVER_MM = 1.0


def draft_from_ifc(path: Path, options: Options) -> Draft:
    member = read_isolated(path, options)
    beam, matrix = draft_concrete(member, options, list(member.notes))
    if options.links:
        beam.notes.append("The model's bars and stirrups were not read (--links).")
        return beam
    found = sort_rods([rod.moved(matrix) for rod in member.rods], beam)
    bars = read_bars(found, beam)
    beam.cover = _cover(member, found, beam)
    if bars:
        beam.bars = (beam.cover and as_pattern(bars, found.bars, beam)) or bars
    else:
        beam.notes.append("The model has no bars along this beam, so the design's are assumed.")
    inset = replace(options, cover=options.cover or beam.cover).bar_inset
    beam.links = read_links(found, bars, beam, inset)
    beam.spirals = read_spirals(found.spirals, beam)
    beam.winding = _winding(member, found.links + found.spirals)
    _tell(found, beam)
    return beam


def _cover(member: Member, found: Sorted, beam: Draft) -> float | None:
    if said := number_in(member.properties.get(BEAM_SET, {}), "CoverMm"):
        return said
    stirrups = found.links + found.spirals
    if found.bars:
        cover = least_cover(found.bars, beam)
    elif stirrups:
        outside = least_cover(stirrups, beam)
        cover = outside + max(rod.diameter for rod in stirrups)
        beam.notes.append(
            f"The cover is {number(outside)} to the stirrups, so {number(cover)} to the bars."
        )
    else:
        return None
    return round(cover, 1) if cover >= _LEAST_COVER_MM else None


def _winding(member: Member, links: list[Rod]) -> dict[str, Any]:
    own = member.properties.get(BEAM_SET, {})
    table: dict[str, Any] = {}
    for kind, name, values in (("tow", "Tow", TOW_SET), ("resin", "Resin", RESIN_SET)):
        named = {str(rod.properties.get(LINK_SET, {}).get(name, "")) for rod in links} - {""}
        if len(named) > 1:
            problem = f"the links name more than one {kind}: {listing(sorted(named))}"
            raise InputError(problem, f"A cage is wound with one. Correct {name} in {LINK_SET}.")
        for material in named:
            sets = [rod.properties.get(values, {}) for rod in links]
            described = next((at for at in sets if at.get("name") == material), None)
            table[kind] = material_in(kind, described) or material
    return table | {key: own[name] for name, key in WINDING_PROPERTIES.items() if name in own}


def _tell(found: Sorted, beam: Draft) -> None:
    steel = [rod for rod in found.links + found.spirals if LINK_SET not in rod.properties]
    if steel:
        sizes = listing(dict.fromkeys(number(rod.diameter) for rod in steel))
        beam.notes.append(
            f"The stirrups' diameter ({sizes}) and bends are not used: a wound link's strength "
            "is in its layers."
        )
    if found.others:
        names = Counter(printable(rod.name) for rod in found.others)
        listed = listing([f"{count} of {name}" for name, count in names.items()], 8)
        beam.notes.append(
            f"In the beam, but neither its bars nor its links, so left out: {listed}."
        )
    if found.outside:
        beam.notes.append(f"Left out {counted(len(found.outside), 'bar')} outside this beam.")
    read = found.bars + found.hooked + found.links + found.legs + found.spirals + found.others
    beam.original = replace(
        beam.original,
        lines=(*beam.original.lines, *(rod.points[:, ::2] for rod in read)),
        left_out=tuple(rod.points[:, ::2] for rod in found.others),
    )
