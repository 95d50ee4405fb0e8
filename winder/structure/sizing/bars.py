"""Choosing the bars, where a design leaves out their diameter or their numbers."""

from collections.abc import Iterator
from math import inf

import numpy as np

from winder.design.schema import Design
from winder.errors import InputError, WinderError
from winder.structure.ageing import is_carbon
from winder.structure.requirements.bars import least_gap_mm
from winder.structure.sizing.depth import DepthSearch, refusal
from winder.structure.sizing.shape import concrete_m3
from winder.structure.sizing.trial import Trial, try_outline
from winder.structure.span import structural_tables

DIAMETERS_MM = (8.0, 10.0, 12.0, 16.0, 20.0, 25.0)
# The concrete that a volume of bar is worth: an assumed rate, which only ranks beams that pass.
_CONCRETE_PER_BAR = {True: 100.0, False: 20.0}  # carbon, glass
_MOST_IN_A_ROW = 12
_SHAPED = 3  # choices of bars whose depth profile is searched


def outlines_with_bars(
    design: Design, open_keys: frozenset[str], *, keep_depth: bool
) -> list[Design]:
    """Outlines that work, with the keys of [bars] in `open_keys` chosen; the cheapest first."""
    if keep_depth:
        trials = sorted(filter(None, map(_tried, _choices(design, open_keys))), key=_merit)
        if outlines := [trial.design for trial in trials if trial.works]:
            return outlines
        raise refusal("No bars that fit will do.", trials[0] if trials else None, design)
    searches = [DepthSearch(choice) for choice in _choices(design, open_keys)]
    searches.sort(key=lambda search: _merit(level) if (level := search.level()) else (inf, inf))
    found, faults = [], []
    for search in searches[:_SHAPED]:
        try:
            found.append(search.outlines())
        except WinderError as error:
            faults.append(error)
    if not found:
        raise WinderError(f"No bars that fit will do. With the best of them: {faults[0]}")
    return [outline for group in sorted(found, key=lambda g: _cost(g[0])) for outline in group[:3]]


def _choices(design: Design, open_keys: frozenset[str]) -> Iterator[Design]:
    rows, beam = design.bars, design.beam
    concrete, loading = structural_tables(design)
    assert rows
    x = np.linspace(0, beam.length, 201)
    inside = min(beam.width.at(x).min(), (beam.bottom_width or beam.width).at(x).min())
    inside -= 2 * beam.cover
    left, right = loading.supports
    overhung = max(left, beam.length - right) > (right - left) / 4 or any(
        not left <= at <= right
        for at in (
            *(p.at for p in loading.point),
            *(x for s in loading.spread for x in (s.start, s.to)),
        )
    )
    for diameter in DIAMETERS_MM if "diameter" in open_keys else (rows.diameter,):
        gap = least_gap_mm(diameter, concrete.aggregate)
        most = int(np.clip((inside + gap) // (diameter + gap), 1, _MOST_IN_A_ROW))
        # Two in a row make a closed cage.
        counts = [n for n in range(min(2, most), most + 1) if n <= 6 or n % 2 == 0 or n == most]
        tops = sorted({2, max(2, (most + 2) // 2), max(2, most)}) if overhung else [2]
        for bottom in counts if "bottom" in open_keys else [rows.bottom]:
            for top in tops if "top" in open_keys else [rows.top]:
                chosen = {"diameter": diameter, "bottom": bottom, "top": top}
                yield design.model_copy(update={"bars": rows.model_copy(update=chosen)})


def _tried(design: Design) -> Trial | None:
    try:
        return try_outline(design)
    except InputError:  # the given links do not suit these bars
        return None


def _merit(trial: Trial) -> tuple[float, float]:
    """Those that work by their cost; then the others, by how nearly they do."""
    return max((each.ratio for each in trial.broken), default=0.0), _cost(trial.design)


def _cost(design: Design) -> float:
    """In m³ of concrete."""
    assert design.bars
    bars = sum(
        row.count * row.material.area_mm2(row.diameter) * _CONCRETE_PER_BAR[is_carbon(row.material)]
        for row in (design.bars.bottom_row, design.bars.top_row)
    )
    return concrete_m3(design) + bars * design.beam.length / 1e9
