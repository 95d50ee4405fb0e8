"""Which way up a drawing is, and which of its views is the beam."""

from collections.abc import Sequence

import numpy as np

from winder.design.cad.draft import Options
from winder.design.cad.dxf import layers
from winder.design.cad.dxf.network import free_end
from winder.design.cad.dxf.sheet import Line, Sheet
from winder.design.cad.dxf.views import View, Views, find_views, view_choices
from winder.design.cad.frame import Frame, extents, up_question
from winder.design.cad.questions import Question, ask, numbered
from winder.design.tables.numbers import MM_PER_UNIT
from winder.design.text import show
from winder.errors import InputError

_USUAL_LENGTH_MM = 1500.0  # of the longest line, where the file gives no unit to go by


def laid_flat(sheet: Sheet, options: Options, notes: list[str]) -> Sheet:
    """With points as (along the beam, down), in the drawing's own unit."""
    if not sheet.lines:
        sheet.check_readable(sheet.layers)
        raise InputError("there is nothing in model space", "Check that it is the right file.")
    drawn = sheet.on(layers.plain(sheet)) or sheet.lines
    sizes = extents(np.concatenate([line.points for line in drawn]))
    is_turned = (options.up or "y")[-1] == "x" or sizes[0] <= sizes.min() < sizes[2]
    along = options.along or ("y" if is_turned else "x")
    up = options.up or ("y" if sizes[1] >= sizes[2] else "z")
    if not options.up and along[-1] != "x":
        raise _which_way_up(
            along, ("x", "-x", "z", "-z") if along[-1] == "y" else ("x", "-x", "y", "-y")
        )
    if not options.up:
        notes.append(f"Assumed that stations run along {along} and {up} is up (--along, --up).")
    rotation = Frame.around(np.zeros((1, 3)), along, up, "mm").rotation[:, ::2]
    return sheet.moved(lambda points: points @ rotation)


def choose_view(
    sheet: Sheet, options: Options, notes: list[str]
) -> tuple[View, list[View], list[View]]:
    """The beam's elevation, the other elevations, and every other closed shape."""
    plain = layers.plain(sheet)
    if options.outline:
        tries = [[layers.layer_named(sheet, options.outline, "--outline")]]
    else:
        unlinked = [name for name in plain if name not in layers.named_for_links(plain)] or plain
        tries = [names for names in (layers.named_for_outline(plain), unlinked) if names]
    flagged = list(layers.flagged_links(sheet, options.links))
    inner = sheet.on(flagged or layers.named_for_links(plain) or plain)
    views = Views([], [])
    for names in tries:
        edges = sheet.on(names)
        views = find_views(edges, inner, sheet, _tolerance(edges, sheet.unit, options))
        if views.elevations:
            break
    else:
        sheet.check_readable(tries[-1] if tries else [])
        raise _no_elevation(sheet.on(tries[0] if tries else []), views, sheet.unit, options)
    view = _chosen(views.elevations, sheet, options)
    sheet.check_readable([view.layer])
    if len(views.elevations) > 1:
        number, title = views.elevations.index(view) + 1, f", {show(view.title)}" * bool(view.title)
        notes.append(f"This is view {number} of {len(views.elevations)}{title} (--view).")
    notes += [f"The outline is on layer {show(view.layer)} (--outline).", *view.remarks]
    return view, [other for other in views.elevations if other is not view], views.others


def _tolerance(lines: Sequence[Line], stated: str | None, options: Options) -> float:
    """In the drawing's unit, which is not sure until the beam is found: so never too much."""
    longest = max((np.ptp(line.points, axis=0).max() for line in lines), default=0) or 1.0
    mm = float(MM_PER_UNIT[options.unit or stated or "mm"]) * (options.scale or 1)
    if not 50 <= longest * mm <= 200_000:
        mm = 1000.0 if longest < 50 else 1.0
    return options.tolerance * min(1 / mm, float(longest) / _USUAL_LENGTH_MM)


def _chosen(views: list[View], sheet: Sheet, options: Options) -> View:
    choices, wanted = view_choices(views, options.unit or sheet.unit), (options.view or "").lower()
    by_number = [view for view, at in zip(views, choices, strict=True) if at.value == wanted]
    by_word = [view for view in views if wanted in view.title.lower().split()]
    by_title = [view for view in views if wanted in view.title.lower()]
    fitting = by_number or ([] if wanted.isdecimal() else by_word or by_title)
    if len(fitting) == 1:
        return fitting[0]
    problem = f"there are several outlines that may be the beam: {len(views)} views"
    if options.view:
        problem = f"{show(options.view)} is not the number or the title of one view"
    question = Question("view", "Which view is the beam's elevation?", choices)
    remedy = f"Choose one with --view NUMBER:{numbered(choices)}"
    raise ask(question, problem, remedy, sheet.original())


def _which_way_up(along: str, possible: Sequence[str]) -> InputError:
    remedy = f"Say which way is up, such as --up {possible[0]} or --up={possible[1]}."
    return ask(up_question(possible), f"the member is drawn along {along}", remedy)


def _no_elevation(
    lines: list[Line], views: Views, unit: str | None, options: Options
) -> InputError:
    lines = [line for line in lines if not line.is_hatch and not line.is_axis]
    if not options.up and any(3 < at.depth / at.length < 80 for at in views.others):
        return _which_way_up("y", ("x", "-x"))
    longest = max((np.ptp(line.points[:, 0]) for line in lines), default=0)
    end = free_end(lines, _tolerance(lines, unit, options)) if lines else None
    problem = "no closed outline has the shape of a beam seen from the side"
    if end is not None and not any(view.length > longest / 2 for view in views.others):
        corner = np.concatenate([line.points for line in lines]).min(axis=0)
        problem += ": an end is free at station {:.6g}, depth {:.6g}".format(*(end - corner))
    remedy = (
        "Sections, bar shapes and tables give no stations. If the elevation is there, close its "
        "outline, name its layer with --outline, or raise --tolerance."
    )
    return InputError(problem, remedy)
