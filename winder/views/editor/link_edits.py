"""Changing single links. A run that cannot say the change becomes a list of its links."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from winder.design.links import LinkPattern
from winder.errors import InputError
from winder.geometry.cage import Cage
from winder.geometry.patterns import LinkPlane, Rows, link_planes
from winder.geometry.tolerances import SAME_LINK_MM, STATION_DECIMALS
from winder.views.editor.requests import KeyEdit, LinkChange

_KEPT_BY_A_LIST = ("pattern", "layers", "corner_radius", "mirror", "at")
_KEYS = ("top", "bottom", "layers", "corner_radius")
_Wanted = list[tuple[float, float, LinkChange]]


def link_edits(cage: Cage, data: dict[str, Any], changes: Sequence[LinkChange]) -> list[KeyEdit]:
    """The edits to the file's `data` that make these changes to the links of its `cage`."""
    by_id, wanted = {link.id: link for link in cage.links}, []
    for change in changes:
        link = by_id.get(change.id)
        if link is None or link.top is None or link.bottom is None:
            raise InputError(f"there is no closed link {change.id}", "Choose it again.")
        wanted.append((link.top, link.bottom, change))
    rows, length, edits = Rows.of(cage.bars), cage.design.beam.length, []
    # From the last run, so that deleting one leaves the numbers of the others.
    for index, pattern in reversed(list(enumerate(cage.design.links))):
        run = _Run(pattern, data["links"][index], rows, length)
        edits += [
            KeyEdit(
                path=["links", index, *path], value=value, keep_unit=isinstance(value, int | float)
            )
            for path, value in run.edits(wanted)
        ]
    return edits


class _Run:
    def __init__(self, pattern: LinkPattern, table: Any, rows: Rows, length_mm: float) -> None:
        self._pattern, self._table, self._length_mm = pattern, table, length_mm
        half = pattern.model_copy(update={"mirror": False})
        parts = [half.model_copy(update={"at": (link,)}) for link in half.at or ()] or [half]
        self._planes = [each for part in parts for each in link_planes([part], rows, length_mm)[0]]

    def edits(self, wanted: _Wanted) -> Iterator[tuple[list[str | int], Any]]:
        before = self._planes
        after = [_changed(plane, wanted) for plane in before]
        added: list[LinkPlane] = []
        if self._pattern.mirror:
            images = [_changed(self._reflected(plane), wanted) for plane in before]
            if images != [plane and self._reflected(plane) for plane in after]:
                yield ["mirror"], False
                added = [image for image in images if image and image not in after]
        if after == before and not added and (not self._pattern.mirror or all(images)):
            return
        if not added and not any(after):
            yield [], None
            return
        # A link without a radius of its own would take the run's.
        shared = self._pattern.corner_radius
        if shared and any(plane and not plane.corner_radius for plane in (*after, *added)):
            yield ["corner_radius"], None
            shared = None
        if "at" in self._table and shared == self._pattern.corner_radius:
            yield from self._edit_list(after, added)
            return
        yield from (([key], None) for key in self._table if key not in _KEPT_BY_A_LIST)
        yield ["pattern"], "list"
        yield ["at"], [self._row(plane, shared) for plane in (*after, *added) if plane]

    def _edit_list(
        self, after: list[LinkPlane | None], added: list[LinkPlane]
    ) -> Iterator[tuple[list[str | int], Any]]:
        for index, plane in enumerate(added, start=len(after)):
            yield ["at", index], self._row(plane, self._pattern.corner_radius)
        for index, (old, new) in reversed(list(enumerate(zip(self._planes, after, strict=True)))):
            if new is None:
                yield ["at", index], None
                continue
            keys = {key for key in _KEYS if getattr(old, key) != getattr(new, key)}
            if keys & {"top", "bottom"} and "angle" in self._table["at"][index]:
                keys.add("bottom")
                yield ["at", index, "angle"], None
            for key in sorted(keys, key=_KEYS.index):
                yield ["at", index, key], _plain(getattr(new, key))

    def _row(self, plane: LinkPlane, shared_radius: float | None) -> dict[str, Any]:
        implied = {"layers": self._pattern.layers, "corner_radius": shared_radius}
        values = {key: getattr(plane, key) for key in _KEYS}
        return {key: _plain(value) for key, value in values.items() if value != implied.get(key)}

    def _reflected(self, plane: LinkPlane) -> LinkPlane:
        top, bottom = (
            round(self._length_mm - x, STATION_DECIMALS) for x in (plane.top, plane.bottom)
        )
        return replace(plane, top=top, bottom=bottom)


def _changed(plane: LinkPlane, wanted: _Wanted) -> LinkPlane | None:
    for top, bottom, change in wanted:
        if max(abs(plane.top - top), abs(plane.bottom - bottom)) <= SAME_LINK_MM + 1e-9:
            given = change.model_dump(include=set(_KEYS), exclude_none=True)
            given = {key: round(value, STATION_DECIMALS) for key, value in given.items()}
            plane = replace(plane, **given)
            return (
                None if change.remove else replace(plane, corner_radius=plane.corner_radius or None)
            )
    return plane


def _plain(value: float | None) -> float | None:
    return int(value) if value is not None and value == int(value) else value
