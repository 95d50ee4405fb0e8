"""A draft from a mesh of the beam, sliced into depth and width profiles."""

from pathlib import Path

import numpy as np
import shapely

from winder.arrays import Floats
from winder.design.cad.draft import Draft, Options, Original
from winder.design.cad.fit import CHAMFER_MM, fit_profile, stations_to_measure
from winder.design.cad.frame import AXES, Frame, choose_along, choose_unit, extents, up_question
from winder.design.cad.mesh_file import read_triangles
from winder.design.cad.questions import ask
from winder.design.cad.section import SAME_WIDTH_MM, Section, measure
from winder.design.profile import Curve
from winder.design.schema import Flange
from winder.errors import InputError

_USUAL_UP = {".stl": ("z",), ".glb": ("y",), ".obj": ("y", "z")}
_CRACK_MM = 0.05
_MOST_EDGES_SHOWN = 20_000
_ALIGN = "Align the beam with the axes, its top level; or say which way is up with --up."


def draft_from_mesh(path: Path, options: Options) -> Draft:
    triangles = read_triangles(path) * (options.scale or 1)
    kind, notes = path.suffix.lower(), list[str]()
    sizes = extents(triangles)
    if sizes.min() <= 0:
        raise InputError("the mesh is flat", "Export the beam as a solid.")
    unit = choose_unit(sizes, "m" if kind == ".glb" else None, options.unit, notes)
    along = choose_along(sizes, options.along, notes)
    up = options.up or _choose_up(triangles, along, unit, kind, options, notes)
    if options.scale:
        notes.append(f"Sizes were multiplied by {options.scale:g}, as --scale says.")
    turned = Frame.around(triangles, along, up, unit).apply(triangles)
    if misfit := misfit_of(turned, options):
        raise InputError(f"with {up} up, {misfit}", _ALIGN)
    return draft_from_solid(turned, options, notes)[0]


def misfit_of(triangles: Floats, options: Options) -> str:
    """Why a design cannot describe the solid this way up, if it cannot."""
    sections = _slice(triangles, _spread(triangles[:, :, 0].max()), options.bar_inset)
    return _misfit(sections, options.tolerance)


def draft_from_solid(triangles: Floats, options: Options, notes: list[str]) -> tuple[Draft, float]:
    """From (n, 3, 3) corners as station, across and depth. Also how far across its web is."""
    length = float(triangles[:, :, 0].max())
    near_ends = np.clip([2 * options.tolerance, length - 2 * options.tolerance], 0, length)
    stations = stations_to_measure(np.append(triangles[:, :, 0], near_ends), length)
    sections = _slice(triangles, stations, options.bar_inset)
    stations, sections = _without_ragged_ends(stations, sections, length, options.tolerance)
    # Chamfers and draft angles at the very ends say nothing about the beam.
    middle = _slice(triangles, _spread(length), options.bar_inset)
    for x, section in zip(stations, sections, strict=True):
        if section.top > options.tolerance and CHAMFER_MM < x < length - CHAMFER_MM:
            problem = f"the top is not level: it is {section.top:.1f} mm lower at station {x:.0f}"
            raise InputError(problem, "Depths are measured from a level top: fill any notch in it.")
    depth = fit_profile(stations, np.array([section.depth for section in sections]))
    width = fit_profile(stations, np.array([section.width for section in sections]))
    notes.append(f"Measured depth and width at {len(stations)} cross-sections.")
    draft = Draft(round(length, 2), depth, width, notes=notes, original=_side_view(triangles))
    vees = np.array([section.vee for section in sections if section.vee])
    if all(section.is_round for section in middle) and np.ptp(depth.at(stations)) < 1:
        draft.diameter = round(middle[0].diameter, 1)
        draft.depth = draft.width = Curve(linear=((0.0, draft.diameter),))
        notes.append(f"The member is round, {draft.diameter:g} across.")
    elif len(vees) == len(sections) and np.ptp(vees, axis=1).max() > SAME_WIDTH_MM:
        draft.width, draft.bottom_width = (fit_profile(stations, side) for side in vees.T)
        notes.append("The web is V-shaped: it has a width at its top, and a bottom_width.")
    elif (bulge := max(section.widest - section.width for section in middle)) > options.tolerance:
        notes.append(
            f"The web's sides are not parallel (by up to {bulge:.0f} mm): its width is taken "
            "as the narrowest between the bar rows."
        )
    if any(section.is_hollow for section in sections):
        notes.append("The beam has a duct or a void, which the design takes for solid concrete.")
    draft.flange = _flange(middle, notes)
    return draft, float(np.median([section.centre for section in middle]))


def _side_view(triangles: Floats) -> Original:
    """The mesh's edges, or as many of the longest as a picture can show."""
    ends = np.stack([triangles, np.roll(triangles, 1, axis=1)], axis=2)[..., ::2].reshape(-1, 2, 2)
    longest = np.argsort(-np.abs(ends[:, 1] - ends[:, 0]).sum(axis=1))[:_MOST_EDGES_SHOWN]
    return Original(tuple(np.unique(ends[longest].round(1), axis=0)))


def _without_ragged_ends(
    stations: Floats, sections: list[Section], length: float, tolerance: float
) -> tuple[Floats, list[Section]]:
    """An end face that is not quite square is cut only in part, which is no taper."""
    inner = np.flatnonzero((stations > tolerance) & (stations < length - tolerance))
    if not len(inner):
        return stations, sections
    sizes = np.array([(section.depth - section.top, section.width) for section in sections])
    nearest_inner = np.clip(np.arange(len(stations)), inner[0], inner[-1])
    is_ragged = np.abs(sizes - sizes[nearest_inner]).max(axis=1) > 5 * tolerance
    first = inner[0] if is_ragged[: inner[0]].any() else 0
    last = inner[-1] if is_ragged[inner[-1] :].any() else len(stations) - 1
    return stations[first : last + 1], sections[first : last + 1]


def _spread(length: float) -> Floats:
    return np.linspace(0.02, 0.98, 25) * length + 1e-3


def _choose_up(
    triangles: Floats, along: str, unit: str, kind: str, options: Options, notes: list[str]
) -> str:
    """The way up that gives a level top and a straight web; the format's custom breaks a tie."""
    possible, usual, errors = [], [], []
    for up in (sign + axis for axis in AXES if axis != along[-1] for sign in ("", "-")):
        turned = Frame.around(triangles, along, up, unit).apply(triangles)
        try:
            sections = _slice(turned, _spread(turned[:, :, 0].max()), options.bar_inset)
        except InputError as error:
            errors.append(error)
            continue
        if all(section.is_round for section in sections):
            return up
        if not _misfit(sections, options.tolerance):
            possible.append(up)
            deepest = max(sections, key=lambda section: section.depth)
            if min(deepest.depth - deepest.width, deepest.top_heavy) > -options.tolerance:
                usual.append(up)
    if not possible:
        raise next(
            iter(errors), InputError("no way up gives a level top and a straight web", _ALIGN)
        )
    by_custom = [up for up in _USUAL_UP[kind] if up in possible]
    if len(possible) == 1 and possible[0] in AXES:
        up, why = possible[0], "only that gives a level top and a straight web"
    elif choices := [up for up in by_custom or possible if up in usual and up in AXES]:
        up, why = choices[0], "the top is then level, and the beam deeper than its web is wide"
    else:
        flags = " or ".join(f"--up={up}" for up in possible)
        raise ask(up_question(possible), "cannot tell which way is up", f"Give {flags}.")
    notes.append(f"Assumed that {up} is up: {why} (--up).")
    return up


def _misfit(sections: list[Section], tolerance: float) -> str:
    """Why a design cannot describe these sections, if it cannot."""
    if (drop := max(section.top for section in sections)) > tolerance:
        return f"the top is {drop:.1f} mm off level"
    drift = np.ptp([section.centre for section in sections])
    if (drift := max(drift, *(section.lopsided for section in sections))) > tolerance:
        return f"the web's middle is {drift:.1f} mm off one upright plane"
    return ""


def _slice(triangles: Floats, stations: Floats, inset: float) -> list[Section]:
    from trimesh import Trimesh
    from trimesh.intersections import mesh_plane

    first, last = triangles[:, :, 0].min(axis=1), triangles[:, :, 0].max(axis=1)
    sections = []
    for x in stations:
        vertices = triangles[(first < x) & (x < last)].reshape(-1, 3)
        if not len(vertices):
            problem = f"the mesh has a gap at station {x:.0f} mm"
            raise InputError(problem, "Export one beam alone, as one solid.")
        band = Trimesh(vertices, np.arange(len(vertices)).reshape(-1, 3), process=False)
        edges = mesh_plane(band, (1, 0, 0), (x, 0, 0))[:, :, 1:]
        sections.append(measure(*_shape(edges, x), inset, x))
    return sections


def _shape(edges: Floats, x: float) -> tuple[shapely.Polygon, bool]:
    """The outer outline of a cut, and whether it has holes, which are filled."""
    network = shapely.union_all(shapely.linestrings(edges), grid_size=1e-3)
    faces = shapely.get_parts(shapely.polygonize([network]))
    shape: shapely.Geometry = shapely.union_all(faces)
    if isinstance(shape, shapely.Polygon) and np.allclose(shape.bounds, network.bounds, atol=0.1):
        return shape, bool(shapely.get_num_interior_rings(faces).any())
    if np.ptp(edges.reshape(-1, 2), axis=0).min() < 1:  # the tip of a taper
        low, high = edges.min(axis=(0, 1)), edges.max(axis=(0, 1)) + 1e-3
        return shapely.box(float(low[0]), float(low[1]), float(high[0]), float(high[1])), False
    # Rounding, or a mesh whose faces are not stitched, can part two ends that all but meet.
    grown = shapely.MultiLineString(edges.tolist()).buffer(_CRACK_MM, cap_style="square")
    if isinstance(grown, shapely.Polygon):
        shape = shapely.Polygon(grown.exterior).buffer(-_CRACK_MM, join_style="mitre")
        if isinstance(shape, shapely.Polygon) and shape.area > network.convex_hull.area / 10:
            return shape, False
    problem = f"the cut at station {x:.0f} mm is not one closed shape"
    raise InputError(problem, "Export the concrete alone, as one solid with no holes in its skin.")


def _flange(sections: list[Section], notes: list[str]) -> Flange | None:
    sizes = np.array([section.flange for section in sections if section.flange])
    if len(sizes) < len(sections) / 2:
        if len(sizes):
            notes.append("Left out a flange that runs along less than half of the beam.")
        return None
    width, depth = sizes.min(axis=0).round(2).tolist()
    varies = np.ptp(sizes, axis=0).max() > 1 or len(sizes) < len(sections)
    least = "; it varies, so these are its least sizes" if varies else ""
    notes.append(f"Found a flange {width:g} wide and {depth:g} deep{least}.")
    if (overhang := max(section.overhang for section in sections)) > 1:
        notes.append(f"It is {overhang:.0f} mm off centre, but a design's flange is central.")
    return Flange(width=width, depth=depth)
