"""Which way a model's beam lies, and its concrete. A beam may lie at any angle."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from winder import limits
from winder.arrays import Floats
from winder.design.cad.draft import Draft, Options
from winder.design.cad.frame import direction, up_question
from winder.design.cad.ifc.member import BEAM_SET, Member, placed
from winder.design.cad.questions import ask
from winder.design.cad.solid import draft_from_solid, misfit_of
from winder.errors import InputError

_UP = np.array([0.0, 0.0, 1.0])
_NEARLY = 0.98  # the cosine between two directions that may be meant as one
_TILTED = 0.7  # and between a beam's top and the way up, at the least
_THINNEST_WEB_MM = 25.0
_LENGTHS_MM = (200, limits.MAX_LENGTH_MM)


def draft_concrete(member: Member, options: Options, notes: list[str]) -> tuple[Draft, Floats]:
    """Also the matrix from the model's coordinates to station, y and depth."""
    whole = member.triangles if member.uncut is None else member.uncut
    matrix = _frame(whole, member, options, notes)
    try:
        draft, centre = draft_from_solid(placed(member.triangles, matrix), options, notes)
    except InputError:
        if member.uncut is None:
            raise
        draft, centre = draft_from_solid(placed(whole, matrix), options, notes)
        notes.append("The beam has openings, which the design takes for solid: check the links.")
    matrix[1, 3] -= centre
    widest = max(value for _, value in draft.width.points) if draft.width else 0
    if widest < _THINNEST_WEB_MM:
        problem = f"the beam's web is {widest:g} mm wide, which is no concrete beam"
        raise InputError(problem, "Choose a concrete beam; or if the unit is wrong, give --unit.")
    return replace(draft, name=member.name or None), matrix


def _frame(triangles: Floats, member: Member, options: Options, notes: list[str]) -> Floats:
    points = triangles.reshape(-1, 3) - triangles[0, 0]
    size = float(np.linalg.norm(np.ptp(points, axis=0)))
    if not _LENGTHS_MM[0] <= size <= 1.5 * _LENGTHS_MM[1]:
        problem = f"the beam measures {size:.4g} mm from corner to corner"
        raise InputError(problem, "Choose a real beam; or if the unit is wrong, give --unit.")
    reasons = []
    for up in _ways_up(triangles, member, options):
        for along in _ways_along(points, up, member, options):
            matrix = np.eye(4)
            matrix[:3, :3] = along, np.cross(up, along), -up
            matrix[:3, 3] = -placed(triangles, matrix).min(axis=(0, 1))
            try:
                reasons.append(misfit_of(placed(triangles, matrix), options))
            except InputError as error:
                reasons.append(error.problem)
            if not reasons[-1]:
                notes.append(
                    f"Stations run along {_said(along)}, and {_said(up)} is up (--along, --up)."
                )
                return matrix
    problem = "a design needs a straight beam with a level top and an upright web"
    problem += f", but {reasons[0]}" if reasons else ", and longer than it is deep"
    question = up_question(("z", "-z", "y", "-y", "x", "-x"))
    raise ask(question, problem, "If it lies on its side or its back, give --up, such as --up=-z.")


def _ways_up(triangles: Floats, member: Member, options: Options) -> Iterator[Floats]:
    if options.up:
        yield direction(options.up)
        return
    if BEAM_SET in member.properties:
        yield member.axes[2]
    yield _UP
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    areas = np.linalg.norm(normals, axis=1)
    normals = normals[areas > 0] / areas[areas > 0, None]
    _, first, face = np.unique(normals.round(3), axis=0, return_index=True, return_inverse=True)
    largest = normals[first[np.argsort(-np.bincount(face.ravel(), areas[areas > 0]))[:4]]]
    yield from (way for way in largest[np.argsort(-largest[:, 2])] if _TILTED < way[2] < 1 - 1e-12)
    yield from (way for way in member.axes[[1, 2, 0]] if -_TILTED < way[2] < 1 - 1e-12)


def _ways_along(points: Floats, up: Floats, member: Member, options: Options) -> Iterator[Floats]:
    """The beam's own axis, if that is near its length in plan; then that length's."""
    first = np.cross(up, np.eye(3)[np.abs(up).argmin()])
    plan = np.array([first, np.cross(up, first)]) / np.linalg.norm(first)
    hull = shapely.multipoints(points @ plan.T).convex_hull
    if hull.area <= 0:
        return
    sides = np.diff(shapely.get_coordinates(shapely.oriented_envelope(hull))[:3], axis=0)
    side = sides[np.linalg.norm(sides, axis=1).argmax()]
    length = np.linalg.norm(side)
    if length < np.ptp(points @ up):
        return
    longest = side @ plan / length
    own = member.axes[np.abs(member.axes @ longest).argmax()]
    forwards = direction(options.along) if options.along else own
    if abs(forwards @ longest) < 0.1:
        return
    ways = [own - (own @ up) * up] if abs(own @ longest) > _NEARLY else []
    # A plan that tapers has no side along its axis.
    ways += [longest, _long_axis(hull) @ plan]
    yield from (way / np.linalg.norm(way) * np.sign(way @ forwards) for way in ways)


def _long_axis(hull: BaseGeometry) -> Floats:
    """The principal axis of a convex outline's area."""
    ring = shapely.get_coordinates(hull) - np.array(hull.centroid.coords)
    a, b = ring[:-1], ring[1:]
    areas = np.abs(a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0])[:, None]
    moments = sum((at * areas).T @ at for at in (a, b, a + b))
    return np.asarray(np.linalg.eigh(moments)[1][:, -1])


def _said(way: Floats) -> str:
    axis = int(np.abs(way).argmax())
    if abs(way[axis]) > 1 - 1e-7:
        return "-" * bool(way[axis] < 0) + "xyz"[axis]
    return "({:g}, {:g}, {:g})".format(*way.round(3) + 0.0)
