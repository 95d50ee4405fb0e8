"""A job's dry run, packed for the viewer's scripts. The planner's route is never read."""

import base64
import math
from bisect import bisect
from collections import Counter, defaultdict
from typing import Any, get_args

import numpy as np
from numpy.typing import ArrayLike

from simulator.tow.results import LaidCorner, LinkLayers, Timeline, TowKind
from simulator.tow.target import PLACEMENT_LIMIT_MM
from winder.arrays import Floats
from winder.job.records import Job, Link
from winder.mandrel.paths import bar_lines
from winder.proof.result import DryRun
from winder.text import duration, listed, number, one_line
from winder.views.viewer.solids import deflections, mandrel_solids, on_bar

KINDS = get_args(TowKind)

_MOST_POSES = 150_000  # keeps a page small enough to mail
_WRAP_PIECES = 3
_LARGEST_VALUE = 1e9  # a bad program may ask for more than a 32-bit float can hold


def build_scene(job: Job, result: DryRun) -> dict[str, Any]:
    """All that the viewer draws and lists, ready for JSON."""
    manifest = job.manifest
    lines = bar_lines(manifest.bars)
    tow = manifest.design.winding.tow
    leg_of_pass = _legs_of_passes(result)
    laid = Counter(leg_of_pass)
    legs = [(index, leg) for index, link in enumerate(result.tally.links) for leg in link.legs]
    link_numbers = {link.id: index for index, link in enumerate(result.tally.links)}
    corners = result.corners
    return {
        "name": one_line(manifest.name),
        "machine": one_line(manifest.machine.name),
        "passed": result.passed,
        "facts": _job_facts(job, result),
        "warnings": manifest.warnings,
        "findings": [
            {
                "message": finding.message[:1].upper() + finding.message[1:],
                "link": finding.link,
                "line": finding.line,
                "seconds": finding.seconds,
            }
            for finding in result.findings
        ],
        "tow_width_mm": tow.width,
        "error_limit_mm": PLACEMENT_LIMIT_MM,
        "kinds": KINDS,
        "links": list(map(_link, manifest.links, result.tally.links)),
        "legs": [
            {"link": link, "laid": laid[row], "points": [on_bar(lines[bar], x) for bar, x in leg]}
            for row, (link, leg) in enumerate(legs)
        ],
        "passes": _packed(
            points=_pass_points(corners, tow.layer_thickness_mm),
            seconds=[corner.seconds for corner in corners],
            until=[result.cut_seconds[corner.tow] for corner in corners],
            kind=[KINDS.index(corner.kind) for corner in corners],
            link=[link_numbers.get(corner.link or "", -1) for corner in corners],
            leg=leg_of_pass,
            error=[abs(corner.error_mm) for corner in corners],
        ),
        "motion": _motion(result.timeline),
        "deflections": deflections(result.frame, lines) if result.frame else [],
        **mandrel_solids(manifest, lines),
    }


def _packed(**columns: ArrayLike) -> dict[str, str]:
    """Each column as base64 of little-endian 32-bit floats."""
    packed = {}
    for name, values in columns.items():
        finite = np.clip(np.nan_to_num(values), -_LARGEST_VALUE, _LARGEST_VALUE)
        packed[name] = base64.b64encode(finite.astype("<f4").tobytes()).decode("ascii")
    return packed


def _motion(timeline: Timeline) -> dict[str, str]:
    count = len(timeline.seconds)
    rows = np.linspace(0, count - 1, min(count, _MOST_POSES)).round().astype(int)
    spans = np.diff(timeline.seconds[rows])

    def speed(values: Floats) -> Floats:
        """Over the move that ends at each row. The page's 32-bit times are too coarse for this."""
        return np.append(0.0, np.diff(values[rows]) / np.where(spans > 0, spans, np.inf))

    return _packed(
        seconds=timeline.seconds[rows],
        line=timeline.line[rows],
        carriage=timeline.carriage_mm[rows],
        angle=timeline.mandrel_deg[rows],
        radius=timeline.eye_radius_mm[rows],
        carriage_speed=speed(timeline.carriage_mm),
        mandrel_speed=speed(timeline.mandrel_deg),
    )


def _legs_of_passes(result: DryRun) -> list[int]:
    """For each laid corner, the designed leg on which it ends a layer, or -1."""
    ends: dict[tuple[str | None, str], list[tuple[float, int]]] = defaultdict(list)
    legs = ((link.id, leg) for link in result.tally.links for leg in link.legs)
    for row, (link, leg) in enumerate(legs):
        ends[link, leg.end.bar].append((leg.end.x, row))
    for stations in ends.values():
        stations.sort()

    def nearest(corner: LaidCorner) -> int:
        stations = ends[corner.link, corner.bar]
        after = bisect(stations, (corner.x, 0))
        either = stations[max(after - 1, 0) : after + 1]
        return min(either, key=lambda end: abs(end[0] - corner.x))[1]

    return [nearest(corner) if corner.kind == "layer" else -1 for corner in result.corners]


def _pass_points(corners: tuple[LaidCorner, ...], thickness_mm: float) -> Floats:
    """For each corner, the tow round the corner before it and on to its own touchdown.

    Every pass lies on top of those that went round the same corner earlier.
    """
    depth: Counter[tuple[str, int]] = Counter()
    points = np.empty((len(corners), _WRAP_PIECES + 2, 3))
    wrap: list[tuple[float, float, float]] = []
    for row, corner in enumerate(corners):
        place = corner.bar, round(corner.x / 10)
        radius = corner.radius + (depth[place] + 1) * thickness_mm
        depth[place] += 1
        y, z = corner.centre
        start = math.atan2(corner.arrive[2] - z, corner.arrive[1] - y)
        step = math.radians(min(max(corner.wrap_deg, -270), 270)) / _WRAP_PIECES
        angles = [start - piece * step for piece in range(_WRAP_PIECES + 1)]
        around = [(corner.x, y + radius * math.cos(a), z + radius * math.sin(a)) for a in angles]
        points[row] = around[0] if corner.kind == "anchor" else [*wrap, around[0]]
        wrap = around
    return points


def _link(link: Link, layers: LinkLayers) -> dict[str, Any]:
    fewest, most = min(layers.laid), max(layers.laid)
    laid = f"{fewest}" if fewest == most else f"{fewest} to {most}"
    radii = sorted({corner.radius for corner in link.corners})
    stations = [corner.x for corner in link.corners]
    ends = dict.fromkeys(number(x) for x in (min(stations), max(stations)))
    facts = [
        ("Layers when wound", f"{laid} of {link.layers}"),
        ("Corner radii", f"{listed([number(radius) for radius in radii])} mm"),
        ("Placement error", f"{layers.error_mm:.2f} mm"),
        ("Station", f"{' to '.join(ends)} mm"),
    ]
    return {"id": link.id, "layers": link.layers, "facts": facts}


def _job_facts(job: Job, result: DryRun) -> list[tuple[str, str]]:
    manifest, tally = job.manifest, result.tally
    complete = sum(link.complete for link in tally.links)
    return [
        ("Complete links", f"{complete} of {len(tally.links)}"),
        ("Missing legs", str(tally.missing)),
        ("Stray legs", str(tally.stray)),
        ("Placement error", f"{result.placement_mm:.2f} mm"),
        ("Winding time", duration(result.seconds)),
        ("Tow", f"{result.tow_length_mm / 1000:.1f} m"),
        ("Stops", str(sum(tie.is_fitted for tie in manifest.ties))),
        ("Eye radius", f"{number(manifest.eye.radius)} mm"),
        *([("A bar moves", f"{result.frame.moved_mm:.1f} mm")] if result.frame else []),
    ]
