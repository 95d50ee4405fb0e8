"""A DXF file's lines and texts, with its blocks expanded."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from winder import limits
from winder.arrays import Floats
from winder.design.cad.dxf.annotations import ANNOTATIONS, Placed, read_texts, seen_in_model
from winder.design.cad.dxf.curves import hatch_boundaries, layer_of, points_of
from winder.design.cad.dxf.document import check_count, open_document, reading
from winder.design.cad.dxf.sheet import Line, Sheet
from winder.design.cad.frame import extents
from winder.errors import InputError

_SHOWS_NO_LINES = re.compile(
    r"ATTDEF|POINT|TOLERANCE|WIPEOUT|IMAGE|VIEWPORT|OLE2?FRAME|\w*DIMENSION"
)
_AXIS_LINETYPES = re.compile(r"cent|dash_?dot|phantom|divide|axis|iso0[4-9]|iso1", re.IGNORECASE)
_STEPS, _FINE_STEPS = 16, 128  # chords to an arc; and to one that may be a soffit
_MOST_FINE = 100
_ALL_LAYERS = 4  # the sheet may have this many times the points that one layer may


def read_drawing(path: Path) -> Sheet:
    document, unit = open_document(path)
    with reading():
        layers = {layer.dxf.name.lower(): layer for layer in document.layers}
        spelling = {name: layer.dxf.name for name, layer in layers.items()}
        hidden = {spelling[name] for name, at in layers.items() if at.is_off() or at.is_frozen()}
        check_count(
            sum(_count(layout, 0, {}) for layout in _layouts(document)),
            limits.MAX_DXF_ENTITIES,
            "entities",
        )
        spaces = [
            [
                Placed(spelling.setdefault(at.layer.lower(), at.layer), at.entity, at.placement)
                for at in _walk(layout, "0", np.eye(4))
            ]
            for layout in _layouts(document)
        ]
        # A drawing may be made on the paper itself.
        drawn = next((space for space in spaces if any(map(_is_line, space))), spaces[0])
        texts = read_texts([at for at in drawn if at.layer not in hidden])
        for layout, space in zip(_layouts(document), spaces, strict=True):
            if drawn is spaces[0] and space is not drawn:
                shown = [at for at in space if at.layer not in hidden]
                texts += seen_in_model(read_texts(shown), layout)
        axis_layers = {
            at.dxf.name for at in layers.values() if _AXIS_LINETYPES.search(at.dxf.linetype)
        }
        lines, faults = _lines([at for at in drawn if _is_line(at)], axis_layers)
    return Sheet(unit, tuple(lines), tuple(texts), frozenset(hidden), faults)


def _layouts(document: Any) -> list[Any]:
    papers = [layout for layout in document.layouts if not layout.is_modelspace]
    return [document.modelspace(), *papers]


def _is_line(placed: Placed) -> bool:
    return placed.entity.dxftype() not in ANNOTATIONS


def _lines(drawn: list[Placed], axis_layers: set[str]) -> tuple[list[Line], dict[str, InputError]]:
    """What cannot be read matters only if its layer turns out to be needed."""
    found: list[tuple[Line, Placed]] = []
    faults: dict[str, InputError] = {}
    totals: Counter[str] = Counter()
    for at in drawn:
        is_hatch = at.entity.dxftype() == "HATCH"
        # A hatch only ever repeats or decorates lines, so a damaged one does no harm.
        with suppress(Exception) if is_hatch else _keeping_fault(faults, at.layer):
            check_count(totals[at.layer], limits.MAX_DXF_POINTS, "points")
            for points in (
                hatch_boundaries(at.entity) if is_hatch else [points_of(at.entity, _STEPS)]
            ):
                totals[at.layer] += len(points)
                if len(points) > 1:
                    found.append((_line(at, points, axis_layers), at))
        check_count(totals.total(), _ALL_LAYERS * limits.MAX_DXF_POINTS, "points")
    lines = [line for line, _ in found]
    curved = [
        index for index, line in enumerate(lines) if len(line.points) > _STEPS and not line.is_hatch
    ]
    curved.sort(key=lambda index: -np.ptp(lines[index].points, axis=0).max())
    spare = limits.MAX_DXF_POINTS
    for index in curved[:_MOST_FINE]:
        line, at = found[index]
        if (spare := spare - len(line.points) * _FINE_STEPS // _STEPS) > 0:
            lines[index] = replace(line, points=at.place(points_of(at.entity, _FINE_STEPS)))
    return lines, faults


@contextmanager
def _keeping_fault(faults: dict[str, InputError], layer: str) -> Iterator[None]:
    try:
        with reading():
            yield
    except InputError as error:
        faults.setdefault(layer, error)


def _line(at: Placed, points: list[Any], axis_layers: set[str]) -> Line:
    placed, kind = at.place(points), at.entity.dxftype()
    extents(placed)
    linetype = at.entity.dxf.linetype
    by_layer = linetype.upper() in ("BYLAYER", "BYBLOCK") and at.layer in axis_layers
    is_axis = by_layer or bool(_AXIS_LINETYPES.search(linetype))
    width = (at.entity.dxf.const_width or at.entity[0][2]) if kind == "LWPOLYLINE" else 0.0
    return Line(placed, at.layer, is_axis, kind == "HATCH", float(width) * at.scale)


def _count(block: Any, nesting: int, known: dict[tuple[str, int], int]) -> int:
    """The entities that a block expands to, without expanding it."""
    check_count(nesting, limits.MAX_BLOCK_NESTING, "blocks within blocks")
    if (block.name, nesting) not in known:
        known[block.name, nesting] = sum(
            max(entity.mcount, 1) * (1 + _count(_block_of(entity), nesting + 1, known))
            if entity.dxftype() == "INSERT"
            else 1
            for entity in block
        )
    return known[block.name, nesting]


def _block_of(insert: Any) -> Any:
    block = insert.block()
    if block is None:
        raise ValueError(f"block {insert.dxf.name} is missing")
    return block


def _walk(block: Any, outer_layer: str, placement: Floats) -> Iterator[Placed]:
    for entity in block:
        kind = entity.dxftype()
        if kind not in ANNOTATIONS and _SHOWS_NO_LINES.fullmatch(kind):
            continue
        if entity.dxf.is_supported("invisible") and entity.dxf.invisible:
            continue
        own_layer = layer_of(entity)
        layer = outer_layer if own_layer == "0" else own_layer
        if kind == "INSERT":
            yield from _walk_insert(entity, layer, placement)
        else:
            yield Placed(layer, entity, placement)


def _walk_insert(entity: Any, layer: str, placement: Floats) -> Iterator[Placed]:
    """What a block shows. Where the file does not tell, the insert itself, to be refused."""
    from ezdxf.xclip import XClip

    block, layers, clip = _block_of(entity), entity.doc.layers, XClip(entity)
    if block.block_record.is_xref:
        yield Placed(layer, entity, placement)
    yield from (Placed(layer, at, placement) for at in entity.attribs if not at.is_invisible)
    # Freezing a block's layer hides all of it, whatever layers its parts are on.
    is_frozen = layer in layers and layers.get(layer).is_frozen()
    is_clipped = clip.has_clipping_path and clip.is_clipping_enabled
    for insert in entity.multi_insert() if entity.mcount > 1 else [entity]:
        inner = np.array(list(insert.matrix44().rows())) @ placement
        for own_layer, part, place in _walk(block, layer, inner):
            yield Placed(layer if is_frozen else own_layer, entity if is_clipped else part, place)
