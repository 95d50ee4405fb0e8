"""What a drawing shows, as plain values. Points are (n, 3) as read, and (n, 2) once laid flat."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from winder.arrays import Floats
from winder.design.cad.draft import Label, Original
from winder.errors import InputError


@dataclass(frozen=True, eq=False)
class Line:
    points: Floats
    layer: str
    is_axis: bool = False  # in a chain-dotted linetype, as centre and grid lines are
    is_hatch: bool = False  # the boundary of a hatch
    pen_width: float = 0.0


@dataclass(frozen=True, eq=False)
class Text:
    text: str
    layer: str
    points: Floats  # its left end, its middle, then the tips of its leaders; none if unplaced
    height: float = 0.0
    ends: Floats | None = None  # of what it measures, if it is a dimension's

    @property
    def anchors(self) -> Floats:
        """The points that it speaks of."""
        if self.ends is not None:
            return np.asarray(self.ends.mean(axis=0, keepdims=True))
        return self.points[2:] if len(self.points) > 2 else self.points[1:]


@dataclass(frozen=True, eq=False)
class Sheet:
    unit: str | None
    lines: tuple[Line, ...]
    texts: tuple[Text, ...]
    hidden_layers: frozenset[str]
    faults: dict[str, InputError]  # by layer: something on it that cannot be read

    @property
    def layers(self) -> list[str]:
        return sorted({line.layer for line in self.lines} | self.faults.keys())

    def on(self, layers: list[str]) -> list[Line]:
        wanted = set(layers)
        return [line for line in self.lines if line.layer in wanted]

    def check_readable(self, layers: list[str]) -> None:
        for layer in layers:
            if layer in self.faults:
                raise self.faults[layer]

    def moved(self, move: Callable[[Floats], Floats], scale: float = 1.0) -> "Sheet":
        lines = tuple(
            Line(move(at.points), at.layer, at.is_axis, at.is_hatch, at.pen_width * scale)
            for at in self.lines
        )
        texts = tuple(
            Text(at.text, at.layer, move(at.points), at.height * scale, ends)
            for at in self.texts
            for ends in [None if at.ends is None else move(at.ends)]
        )
        return replace(self, lines=lines, texts=texts)

    def original(self) -> Original:
        lines = [line.points for line in self.lines if line.layer not in self.hidden_layers]
        lines += [text.ends for text in self.texts if text.ends is not None]
        placed = [text for text in self.texts if len(text.points)]
        labels = (Label(text.points[0, 0], text.points[0, 1], text.text) for text in placed)
        return Original(tuple(lines), tuple(labels))
