import numpy as np
import pytest
import shapely
from shapely import Point, box

from winder.mandrel.splitting import Posts, can_leave, split


def posts(*centres):
    return Posts(np.array(centres, dtype=float), np.full(len(centres), 5.0))


SQUARE = posts((-30, -30), (30, -30), (30, 30), (-30, 30))  # each gap is 50


@pytest.mark.parametrize(("half", "leaves"), [(24.5, True), (25.5, False)])
def test_a_piece_leaves_only_through_a_gap_wider_than_itself(half, leaves):
    assert can_leave(box(-half, -half, half, half), SQUARE) is leaves


def test_a_piece_may_take_a_crooked_way_out():
    # The only gap is at the top right, out of sight of the piece.
    walls = [(y, z) for y in range(-60, 61, 10) for z in (-60, 60) if (y < 10 or y > 50 or z < 0)]
    walls += [(y, z) for y in (-60, 60) for z in range(-50, 51, 10)]
    baffle = [(y, 0) for y in range(0, 51, 10)]
    piece = box(20, -45, 50, -15)
    assert can_leave(piece, posts(*walls, *baffle))
    assert not can_leave(piece, posts(*walls, *baffle, (-30, 0)))


def test_a_plate_that_can_leave_is_not_split():
    plate = box(-20, -28, 20, 28)
    assert split(plate, SQUARE, SQUARE).pieces == (plate,)


def test_a_plate_threaded_on_a_bar_is_split_through_the_hole_and_stays_in_one_part():
    bar = posts((7, 11), (7, 90))
    plate = box(-40, -40, 40, 40) - Point(7, 11).buffer(5.15)
    result = split(plate, bar, bar)
    assert result.comes_out
    assert [piece.distance(Point(7, 11)) for piece in result.pieces] == pytest.approx(
        [5.15, 5.15], abs=0.02
    )
    assert (plate - shapely.union_all(result.slits)).geom_type == "Polygon"


def test_a_strip_too_narrow_for_slits_is_marked_for_snipping():
    cage = posts((0, -60), (0, 60), *((y, z) for y in (-9, 9) for z in (-50, 0, 50)))
    result = split(box(-3, -54, 3, 54), cage, cage)
    assert result.comes_out
    assert not result.slits
    assert len(result.snips) == len(result.pieces) - 1 > 0
