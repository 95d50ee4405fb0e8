"""A drawing's links: from its lines, and from its notes. Points are (station, depth) in mm."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from winder.design.cad.draft import Draft, Options
from winder.design.cad.dxf import layers
from winder.design.cad.dxf.callouts import read_callouts
from winder.design.cad.dxf.drawn_links import links_of
from winder.design.cad.dxf.network import segments
from winder.design.cad.dxf.sheet import Sheet, Text
from winder.design.cad.dxf.strokes import ACROSS, Sorted, is_inset, sort_lines
from winder.design.cad.dxf.zones import follow_notes, ranges_of, refuse_open_ranges
from winder.design.text import listing, show
from winder.errors import InputError
from winder.text import listed

_MOST_GRID_LINES = 8
_SAME_LINK_MM = 20.0


def read_links(sheet: Sheet, outline: str, unit: str, beam: Draft, options: Options) -> list[Text]:
    """Give the beam its links. Returns the texts that had a part in that."""
    if options.links == ("none",):
        _list_unread_layers(sheet, {outline}, beam)
        return []
    tow_layers = layers.flagged_links(sheet, options.links)
    found = (_flagged if tow_layers else _find)(sheet, outline, beam, options)
    own = {stroke.layer for stroke in found.links}
    if found.links:
        beam.notes.append(f"The links are on {', '.join(map(show, sorted(own)))} (--links).")
        beam.notes += found.notes
        beam.links = links_of(found.links, tow_layers, beam, options)
    _tell_left_out(found, beam)
    _list_unread_layers(sheet, {outline, *own}, beam)
    callouts = read_callouts(sheet.texts, unit)
    if options.notes == "ignore":
        beam.notes.append("The links are as drawn, whatever the notes say (--notes).")
        callouts = []
    else:
        ranges = ranges_of(sheet.on(layers.shown(sheet)), sheet.texts, beam, options.bar_inset)
        follow_notes(callouts, ranges, beam, options)
        if not callouts:
            refuse_open_ranges(ranges, set(layers.named_for_links(list(own))), beam)
    if not beam.links and (named := list(tow_layers) or layers.named_for_links(sheet.layers)):
        raise layers.which_links(f"no line on {listing(named)} shows as a link", sheet.layers)
    count = len(found.left_out[ACROSS])
    if not tow_layers and count > max(_MOST_GRID_LINES, len(beam.links)):
        problem = f"{count} lines cross the beam and leave its outline: too many for grid lines"
        remedy = "If they are links, draw the outline round them; or else give --links."
        raise InputError(problem, remedy)
    return [callout.source for callout in callouts]


def _flagged(sheet: Sheet, outline: str, beam: Draft, options: Options) -> Sorted:
    names = list(layers.flagged_links(sheet, options.links))
    sheet.check_readable(names)
    lines = sheet.on(names)
    has_bars = (np.ptp(segments(lines)[:, :, 0], axis=1) > beam.length / 4).any()
    is_mixed = outline in names or bool(has_bars and layers.named_for_links(names) != names)
    return sort_lines(lines, beam, options, is_mixed)


def _find(sheet: Sheet, outline: str, beam: Draft, options: Options) -> Sorted:
    """On the layer that is named for links; or else among all the lines."""
    plain = layers.plain(sheet)
    named = [name for name in layers.named_for_links(plain) if name != outline]
    sheet.check_readable(named)
    found = sort_lines(sheet.on(named), beam, options, is_mixed=False)
    rest = [name for name in plain if name not in named]
    if not found.links:
        found = sort_lines(sheet.on(rest), beam, options, is_mixed=True)
        sheet.check_readable([stroke.layer for stroke in found.links] or rest)
    holding = {stroke.layer for stroke in found.links}
    if holding & set(named):
        stations = np.array([stroke.middle for stroke in found.links])
        with suppress(InputError):  # lines that are not links need not make sense as links
            more = sort_lines(sheet.on(rest), beam, replace(options, u_shapes="two"), is_mixed=True)
            inset = [at for at in more.links if is_inset(at, beam, options.tolerance)]
            holding |= {
                at.layer for at in inset if np.abs(stations - at.middle).min() > _SAME_LINK_MM
            }
    if len(holding) > 1:
        problem = f"lines like links are on several layers: {listing(sorted(holding))}"
        raise layers.which_links(problem, sorted(holding))
    return found


def _tell_left_out(found: Sorted, beam: Draft) -> None:
    shown = []
    for kind, lines in found.left_out.items():
        if lines:
            stations = sorted({round(float(points[:, 0].mean())) for points in lines})
            where = listed([str(station) for station in stations])
            beam.notes.append(f"Not links, but each a {kind}: lines at {where}.")
            shown += lines
    beam.original = replace(beam.original, left_out=tuple(shown))


def _list_unread_layers(sheet: Sheet, read: set[str], beam: Draft) -> None:
    if unread := [name for name in sheet.layers if name not in read]:
        beam.notes.append(f"Layers with no links or outline read from them: {listing(unread)}.")
