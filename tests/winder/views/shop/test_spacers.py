"""The spacers as the laser cutter gets them, against the tow as the simulator lays it."""

from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
import shapely
from shapely import LineString, Point, Polygon

from tests.winder.views.shop.jobs import dxf_document, job, mandrel
from winder.mandrel.parts import Spacer
from winder.proof.dry_run import dry_run
from winder.views.shop.dxf import spacers_dxf

CAGES = ["p2", "tp2-1", "t5", "free", "belly"]


@dataclass
class Part:
    spacer: Spacer
    outline: Polygon
    board: Polygon
    circles: list


@cache
def parts(name):
    """Each part of the DXF, found by its label and moved back to the job's frame."""
    manifest = job(name).manifest
    space = dxf_document(spacers_dxf(manifest, mandrel(name).plates)).modelspace()
    rings = {
        layer: [Polygon(e.get_points("xy")) for e in space.query(f"LWPOLYLINE[layer=='{layer}']")]
        for layer in ("OUTLINE", "HOLES")
    }
    labels = {e.dxf.text: Point(e.dxf.align_point) for e in space.query("TEXT[layer=='LABELS']")}
    found = []
    for spacer in manifest.spacers:
        (outline,) = [ring for ring in rings["OUTLINE"] if ring.contains(labels[spacer.id])]
        circles = [(*e.dxf.center.vec2, e.dxf.radius) for e in space.query("CIRCLE")]
        circles = np.array([c for c in circles if outline.contains(Point(c[:2]))]).reshape(-1, 3)
        holes = [Point(y, z).buffer(radius) for y, z, radius in circles] + rings["HOLES"]
        board = outline - shapely.union_all(holes)
        shift = outline.bounds[:2] - np.min(spacer.outline, axis=0)
        moved = [shapely.transform(shape, lambda p, by=shift: p - by) for shape in (outline, board)]
        found.append(Part(spacer, *moved, circles - [*shift, 0]))
    return found


def spine_section(name, play=0.0):
    spine = job(name).manifest.mandrel.spine
    cap = "square" if spine.shape == "square" else "round"
    return Point(spine.y, spine.z).buffer(spine.size / 2 + play, cap_style=cap)


@cache
def tow(name):
    """The ends (n, 2, 3) of the simulator's laid legs, and of its free span at every move."""
    result = dry_run(job(name), angle_error_deg=0, bar_error_mm=0)
    corners, moves = result.corners, result.timeline
    pairs = pairwise(corners)
    legs = np.array([(a.leave, b.arrive) for a, b in pairs if a.tow == b.tow])
    last = np.searchsorted([corner.seconds for corner in corners], moves.seconds, "right") - 1
    held = (last >= 0) & (
        moves.seconds <= np.array(result.cut_seconds)[[corners[i].tow for i in last]]
    )
    x, y, z, radius = np.array([(c.x, *c.centre, c.radius) for c in corners])[last[held]].T
    eye = moves.eye_radius_mm[held] * np.exp(-1j * np.radians(moves.mandrel_deg[held]))
    sight = eye - (y + 1j * z)
    leave = y + 1j * z + radius * np.exp(1j * (np.angle(sight) + np.arccos(radius / abs(sight))))
    ends = [(x, leave.real, leave.imag), (moves.carriage_mm[held], eye.real, eye.imag)]
    return legs, np.transpose(ends, (2, 0, 1))


def through(runs, spacer, half_width=5):
    """The (y, z) points of the runs whose tow is between the spacer's faces."""
    reach = spacer.thickness / 2 + half_width
    x = runs[:, :, 0] - spacer.x
    runs = runs[(x.min(axis=1) <= reach) & (x.max(axis=1) >= -reach)]
    points = np.linspace(runs[:, 0], runs[:, 1], 200).reshape(-1, 3)
    return points[np.abs(points[:, 0] - spacer.x) <= reach, 1:]


@pytest.mark.parametrize("name", CAGES)
def test_every_spacer_clears_the_laid_tow_and_the_free_span(name):
    crossed = 0
    for part in parts(name):
        points = np.vstack([through(runs, part.spacer) for runs in tow(name)])
        crossed += len(points)
        assert not shapely.contains_xy(part.outline.buffer(1), *points.T).any(), part.spacer.id
    assert crossed > 100


def test_a_spacer_is_cut_back_where_a_leg_runs_inside_the_bars():
    middle = min(parts("belly"), key=lambda part: abs(part.spacer.x - 350))
    centres = shapely.MultiPoint([(seat.y, seat.z) for seat in middle.spacer.seats])
    leg = through(tow("belly")[0], middle.spacer)
    inside = leg[shapely.contains_xy(centres.convex_hull.buffer(3), *leg.T)]
    assert len(inside)
    for y, z in inside:  # the tow has a clear way in from the side
        assert not middle.outline.intersects(LineString([(y, z), (10 * y, z)]))


@pytest.mark.parametrize("name", CAGES)
def test_each_bar_fits_its_seat_and_cannot_be_pulled_inwards(name):
    diameters = {bar.id: bar.diameter for bar in job(name).manifest.bars}
    for part in parts(name):
        assert part.board.geom_type == "Polygon", "it is cut as one part"
        centres = np.array([(seat.y, seat.z) for seat in part.spacer.seats])
        for seat, centre in zip(part.spacer.seats, centres, strict=True):
            radius = diameters[seat.bar] / 2
            assert radius < part.board.distance(Point(centre)) < radius + 0.3
            inward = centres.mean(axis=0) - centre
            pulled = Point(centre + 2 * inward / np.hypot(*inward))
            assert part.board.distance(pulled) < radius - 0.1


def test_a_prismatic_spacer_has_the_size_of_the_design():
    for part in parts("p2")[1:-1]:
        # 110 by 220, less 20 of cover and 2 of clearance all round.
        assert part.outline.bounds == pytest.approx((-33, -88, 33, 88), abs=0.1)
        assert sorted(part.circles[:, 2]) == pytest.approx([2, 2, 2, 2])


def test_the_dxf_is_in_mm_with_closed_cuts_and_parts_apart():
    document = dxf_document(spacers_dxf(job("t5").manifest, mandrel("t5").plates))
    assert document.units == 4
    assert not document.audit().errors
    cuts = document.modelspace().query("*[layer=='OUTLINE' | layer=='HOLES']")
    assert all(entity.dxftype() == "CIRCLE" or entity.closed for entity in cuts)
    outlines = [Polygon(entity.get_points("xy")) for entity in cuts.query("*[layer=='OUTLINE']")]
    assert len(outlines) == len(job("t5").manifest.spacers)
    assert len(shapely.union_all(shapely.buffer(outlines, 2)).geoms) == len(outlines)


@pytest.mark.parametrize("name", CAGES)
def test_every_plate_stays_in_the_sweep_and_is_a_close_fit_on_the_spine(name):
    for part in parts(name):
        corners = shapely.get_coordinates(part.outline)
        assert np.hypot(*corners.T).max() <= job(name).manifest.axis.sweep_radius + 0.01
        assert not part.board.intersects(spine_section(name))
        assert part.board.intersects(spine_section(name, play=0.3))


@pytest.mark.parametrize("name", CAGES)
def test_no_tow_is_wound_over_the_spine(name):
    runs = shapely.linestrings(np.vstack(tow(name))[:, :, 1:])
    assert shapely.distance(runs, spine_section(name)).min() > 1


@pytest.mark.parametrize("name", CAGES)
def test_every_piece_is_narrower_than_a_window_in_the_cage(name):
    assert mandrel(name).warnings == ()
    radius = min(bar.diameter for bar in job(name).manifest.bars) / 2
    for plate in mandrel(name).plates[1:-1]:
        ring = shapely.MultiPoint([(s.y, s.z) for s in plate.spacer.seats]).convex_hull.exterior
        window = np.hypot(*np.diff(ring.coords, axis=0).T).max() - 2 * radius
        turns = np.radians(np.arange(180))
        for piece in plate.split.pieces:
            shadows = np.array(piece.exterior.coords) @ [np.cos(turns), np.sin(turns)]
            assert np.ptp(shadows, axis=0).min() < window
        assert sum(piece.area for piece in plate.split.pieces) > 0.95 * plate.board.area


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("flat", "too little board is left"),
        ("tube", "no way out of the cured cage"),
    ],
)
def test_what_cannot_be_solved_is_said(name, words):
    assert words in " ".join((*job(name).manifest.warnings, *mandrel(name).warnings))
