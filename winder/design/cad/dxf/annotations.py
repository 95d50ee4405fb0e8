"""A drawing's texts, leaders and dimensions, each as the words that it shows and their place."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from winder.arrays import Floats
from winder.design.cad.dxf.sheet import Text

ANNOTATIONS = (
    *("TEXT", "ATTRIB", "MTEXT", "DIMENSION", "LEADER", "MULTILEADER", "MLEADER", "ACAD_TABLE"),
)
_LETTER_WIDTH = 0.7  # of its height, roughly
_MOST_LETTERS = 2000
_ROTATED, _ALIGNED = 0, 1  # the kinds of dimension that give a length


class Placed(NamedTuple):
    layer: str
    entity: Any
    placement: Floats  # 4 × 4, from its block to the sheet

    @property
    def scale(self) -> float:
        return float(np.linalg.norm(self.placement[1, :3]))

    def place(self, points: list[Any]) -> Floats:
        own = np.array([tuple(point) for point in points], dtype=float).reshape(-1, 3)
        return np.asarray(own @ self.placement[:3, :3] + self.placement[3, :3])


def read_texts(drawn: list[Placed]) -> list[Text]:
    texts = [_checked(text) for at in drawn for text in _texts(at) if text.text.strip()]
    free = [index for index, text in enumerate(texts) if text.ends is None and len(text.points)]
    places = np.array([texts[index].points[:2] for index in free]).reshape(-1, 2, 3)
    sides = np.concatenate([places, 2 * places[:, 1:] - places[:, :1]], axis=1)
    for at in drawn:
        if at.entity.dxftype() == "LEADER" and free and len(at.entity.vertices) > 1:
            tip, *_, tail = at.place(at.entity.vertices)
            apart = np.linalg.norm(sides - tail, axis=2).min(axis=1)
            text = texts[index := free[apart.argmin()]]
            if apart.min() < 5 * text.height and np.isfinite(tip).all():
                texts[index] = replace(text, points=np.vstack([text.points, tip]))
    return texts


def seen_in_model(texts: list[Text], layout: Any) -> list[Text]:
    """A paper layout's texts, each moved to the part of the model that it lies over, if any."""
    ports = [port for port in layout.query("VIEWPORT") if port.dxf.id != 1 and port.dxf.width > 0]
    moved = []
    for text in texts:
        seen = Text(text.text, text.layer, np.zeros((0, 3))) if text.ends is None else None
        for port in ports if len(text.points) else ():
            offset = np.abs(text.anchors[0, :2] - tuple(port.dxf.center)[:2])
            if (offset <= (port.dxf.width / 2, port.dxf.height / 2)).all():
                with suppress(ZeroDivisionError, np.linalg.LinAlgError):
                    back = np.linalg.inv(list(port.get_transformation_matrix().rows()))
                    to = Placed(text.layer, port, back)
                    ends = None if text.ends is None else to.place(list(text.ends))
                    points = to.place(list(text.points))
                    seen = _checked(
                        Text(text.text, text.layer, points, text.height * to.scale, ends)
                    )
        moved += [seen] if seen else []
    return moved


def _checked(text: Text) -> Text:
    numbers = [*text.points.ravel(), text.height, *(() if text.ends is None else text.ends.ravel())]
    return text if (np.abs(numbers) < 1e12).all() else Text(text.text, text.layer, np.zeros((0, 3)))


def _texts(at: Placed) -> Iterator[Text]:
    from ezdxf.tools.text import plain_mtext

    entity, kind = at.entity, at.entity.dxftype()
    if kind in ("TEXT", "ATTRIB"):
        share = {0: 0.0, 2: 1.0, 3: 0.0, 5: 0.0}.get(entity.dxf.halign, 0.5)
        point = entity.ocs().to_wcs(entity.get_placement()[1])
        yield _text(at, entity.plain_text(), point, entity.dxf.height, share)
    elif kind == "MTEXT":
        share = (entity.dxf.attachment_point - 1) % 3 / 2
        plain = str(plain_mtext(_spaced_fractions(entity.text)))
        yield _text(at, plain, entity.dxf.insert, entity.dxf.char_height, share)
    elif kind in ("MULTILEADER", "MLEADER"):
        context = entity.context
        words = [attribute.text for attribute in entity.block_attribs]
        words += [str(plain_mtext(context.mtext.default_content))] if context.mtext else []
        point = (context.mtext or context.block).insert if words else context.base_point
        text = _text(at, " ".join(words), point, context.char_height, 0.0)
        tips = [tip for arm in context.leaders for line in arm.lines for tip in line.vertices[:1]]
        yield replace(text, points=np.vstack([text.points, at.place(tips)]))
    elif kind == "DIMENSION":
        yield _dimension(at)
    elif kind == "ACAD_TABLE":
        for part in entity.virtual_entities():
            if part.dxftype() in ("TEXT", "MTEXT"):
                yield from _texts(at._replace(entity=part))


def _spaced_fractions(mtext: str) -> str:
    """Else six and a stacked half would read as 61/2."""
    return mtext.replace("\\S", " \\S")


def _text(at: Placed, words: str, point: Any, height: float, share: float) -> Text:
    """`point` is `share` of the way along the words."""
    from ezdxf.lldxf.encoding import decode_dxf_unicode

    words = decode_dxf_unicode(words[:_MOST_LETTERS])
    width = _LETTER_WIDTH * height * max(map(len, words.split("\n")))
    x, y, z = (*point, 0.0)[:3]
    points = at.place([(x - share * width, y, z), (x + (0.5 - share) * width, y, z)])
    return Text(words, at.layer, points, height * at.scale)


def _dimension(at: Placed) -> Text:
    entity = at.entity
    block = entity.get_geometry_block() if entity.dxf.hasattr("geometry") else None
    parts = [part for part in block or () if part.dxftype() in ("TEXT", "MTEXT")]
    shown = [text.text for part in parts for text in _texts(at._replace(entity=part))]
    first, second = (np.array(entity.dxf.get(f"defpoint{n}", (0, 0, 0)), float) for n in (2, 3))
    if entity.dimtype == _ROTATED:
        angle = math.radians(entity.dxf.get("angle", 0))
        along = np.array(entity.ocs().to_wcs((math.cos(angle), math.sin(angle), 0)))
        second = first + along * ((second - first) @ along)
    words = entity.dxf.get("text") or "<>"
    if shown and "<>" in words:
        words = " ".join(shown)
    else:  # CAD draws it afresh from these when it opens the file
        from ezdxf.tools.text import plain_mtext

        factor = abs(entity.override().get("dimlfac", 1) or 1)
        measure = f"{np.linalg.norm(second - first) * factor:.6g}"
        words = str(plain_mtext(_spaced_fractions(words.replace("<>", measure))))
    text = _text(at, words, entity.dxf.get("text_midpoint") or first, 0.0, 0.5)
    is_length = entity.dimtype in (_ROTATED, _ALIGNED)
    return replace(text, ends=at.place([first, second])) if is_length else text
