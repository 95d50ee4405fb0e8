"""Type, paragraphs and tables for an A4 page in black and white."""

import io
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

import matplotlib
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.lib.utils import ImageReader
from reportlab.pdfbase.pdfmetrics import registerFont, stringWidth
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import (
    BaseDocTemplate,
    CondPageBreak,
    Flowable,
    Frame,
    Image,
    PageTemplate,
    Paragraph,
    TableStyle,
)
from reportlab.platypus import Table as Grid

from winder.text import number, one_line
from winder.views.shop.tables import Cell, Table

REGULAR, BOLD = "DejaVuSans", "DejaVuSans-Bold"
MARGIN = 15 * mm
WIDTH = A4[0] - 2 * MARGIN

_BODY = ParagraphStyle("body", fontName=REGULAR, fontSize=8.5, leading=11.5, spaceAfter=4)
_STEP = ParagraphStyle("step", _BODY, leftIndent=16, bulletFontName=BOLD, bulletFontSize=8.5)
_LABEL = ParagraphStyle("label", _BODY, fontName=BOLD)
_HEADING = ParagraphStyle("heading", _LABEL, fontSize=12, leading=15, spaceBefore=12)
_TITLE = ParagraphStyle("title", _LABEL, fontSize=18, leading=22)
_TABLE_POINTS = 7.5
_ROW = 11.0
_UNBROKEN_ROWS = 16
_PAD = 4.0
_GUTTER = 14.0


@cache
def load_fonts() -> frozenset[int]:
    """Register the fonts that matplotlib ships. Returns the characters that both have."""
    folder = Path(matplotlib.get_data_path()) / "fonts" / "ttf"
    fonts = [TTFont(name, str(folder / f"{name}.ttf")) for name in (REGULAR, BOLD)]
    for font in fonts:
        registerFont(font)
    regular, bold = (frozenset(font.face.charToGlyph or ()) for font in fonts)
    return regular & bold


def printable(text: str) -> str:
    """A character that the font lacks is spelled out, so that two names never print alike."""
    known = load_fonts()
    return "".join(c if ord(c) in known else f"[U+{ord(c):04X}]" for c in one_line(text))


def shortened(text: str, width: float, points: float) -> str:
    text = printable(text)[:200]
    while stringWidth(text, REGULAR, points) > width:
        text = text[:-2] + "…"
    return text


def a4_pdf(
    story: list[Flowable], name: str, source: Callable[[int], str], **options: Any
) -> tuple[bytes, int]:
    """The file and its number of pages. Each footer has the name, and the `source` of its page."""

    def footer(canvas: Canvas, _document: BaseDocTemplate) -> None:
        words = source(canvas.getPageNumber())
        room = WIDTH - stringWidth(words, REGULAR, 7) - 5 * mm
        canvas.setFont(REGULAR, 7)
        canvas.drawString(MARGIN, 9 * mm, shortened(name, room, 7))
        canvas.drawRightString(MARGIN + WIDTH, 9 * mm, words)

    stream = io.BytesIO()
    frame = Frame(MARGIN, MARGIN, WIDTH, A4[1] - 2 * MARGIN, 0, 0, 0, 0)
    document = BaseDocTemplate(
        stream,
        pagesize=A4,
        pageTemplates=[PageTemplate(frames=[frame], onPage=footer)],
        title=one_line(name),
        author="",
        creator="Winder",
        initialFontName=REGULAR,
        **options,
    )
    document.build(story)
    return stream.getvalue(), document.page


def paragraph(text: str, style: ParagraphStyle = _BODY, bullet: str | None = None) -> Paragraph:
    """All text enters the sheet as plain text; none is markup."""
    return Paragraph(escape(printable(text)), style, bulletText=bullet)


def title(text: str) -> Paragraph:
    return paragraph(text, _TITLE if len(printable(text)) < 80 else _LABEL)


def heading(text: str, room: float = 30 * mm) -> list[Flowable]:
    """A heading, on a new page unless there is `room` for what follows it."""
    return [CondPageBreak(room), paragraph(text, _HEADING)]


def steps(texts: Sequence[str]) -> list[Flowable]:
    return [paragraph(text, _STEP, f"{count}.") for count, text in enumerate(texts, start=1)]


def warnings(texts: Sequence[str]) -> list[Flowable]:
    return [paragraph(text, _STEP, "⚠") for text in texts]


def image(png: bytes, most_height: float) -> Image:
    width, height = ImageReader(io.BytesIO(png)).getSize()
    scale = min(WIDTH / width, most_height / height)
    return Image(io.BytesIO(png), width * scale, height * scale)


def facts(rows: Sequence[Sequence[str]], widths: Sequence[float] = (0.2, 0.8)) -> Grid:
    """Ruled rows of wrapping text, each with its name first."""
    cells = [[paragraph(name, _LABEL), *map(paragraph, rest)] for name, *rest in rows]
    style = TableStyle(
        [
            ("VALIGN", (0, 0), (-1, -1), "TOP"),
            ("LINEBELOW", (0, 0), (-1, -1), 0.25, "grey"),
            ("LEFTPADDING", (0, 0), (-1, -1), 0),
            ("TOPPADDING", (0, 0), (-1, -1), 1.5),
            ("BOTTOMPADDING", (0, 0), (-1, -1), 2.5),
        ]
    )
    return Grid(cells, [WIDTH * share for share in widths], style=style, spaceAfter=6)


def form(rows: Sequence[Sequence[str]]) -> Grid:
    """Boxes to write in, with the names of the columns and of the rows given first."""
    cells = [
        [paragraph(text, _BODY if row and column else _LABEL) for column, text in enumerate(texts)]
        for row, texts in enumerate(rows)
    ]
    style = TableStyle(
        [("VALIGN", (0, 0), (-1, -1), "MIDDLE"), ("GRID", (0, 0), (-1, -1), 0.4, "grey")]
    )
    others = len(rows[0]) - 1
    widths = [0.31 * WIDTH, *[0.69 * WIDTH / others] * others]
    return Grid(cells, widths, [7 * mm] * len(rows), style=style, spaceBefore=3, spaceAfter=8)


def schedule(name: str, table: Table, note: str = "", minor: bool = False) -> list[Flowable]:
    """A table of any length under its name, in as many columns abreast as the page takes."""
    body = _measured(table)
    lead = [paragraph(name, _LABEL if minor else _HEADING), *([paragraph(note)] if note else [])]
    rows = body.depth if body.depth <= _UNBROKEN_ROWS else _UNBROKEN_ROWS / 2
    room = sum(text.wrap(WIDTH, A4[1])[1] + 16 for text in lead) + (rows + 1) * _ROW
    return [CondPageBreak(room), *lead, body]


def _measured(table: Table) -> "_Schedule":

    def text(cell: Cell) -> str:
        return printable(cell) if isinstance(cell, str) else number(cell)

    rows = [[text(cell) for cell in row] for row in table.rows]
    columns = range(len(table.header))
    widths = [
        2 * _PAD
        + max(
            stringWidth(table.header[at], BOLD, _TABLE_POINTS),
            *(stringWidth(cell, REGULAR, _TABLE_POINTS) for cell in {"", *(r[at] for r in rows)}),
        )
        for at in columns
    ]
    numeric = [any(not isinstance(row[at], str) for row in table.rows) for at in columns]
    return _Schedule(table.header, rows, widths, numeric)


class _Schedule(Flowable):
    """Drawn directly, because ReportLab's own table takes minutes over thousands of rows."""

    def __init__(
        self, header: Sequence[str], rows: list[list[str]], widths: list[float], numeric: list[bool]
    ) -> None:
        super().__init__()
        self.header, self.rows, self.widths, self.numeric = header, rows, widths, numeric
        self.abreast = max(1, int((WIDTH + _GUTTER) // (sum(widths) + _GUTTER)))
        self.depth = max(-(-len(rows) // min(self.abreast, len(rows) // 6 or 1)), 1)
        self.spaceAfter = 8

    def wrap(self, _width: float, _height: float) -> tuple[float, float]:
        return WIDTH, (self.depth + 1) * _ROW

    def split(self, _width: float, height: float) -> list[Flowable]:
        depth = min(int(height // _ROW) - 1, self.depth - 3)  # never leave a row on its own
        if depth < 6:
            return []
        parts = self.rows[: depth * self.abreast], self.rows[depth * self.abreast :]
        return [_Schedule(self.header, rows, self.widths, self.numeric) for rows in parts if rows]

    def draw(self) -> None:
        self.canv.scale(min(1.0, WIDTH / sum(self.widths)), 1)
        for column, first in enumerate(range(0, len(self.rows), self.depth)):
            left = column * (sum(self.widths) + _GUTTER)
            self._row(self.header, left, self.depth * _ROW, heavy=True)
            for count, row in enumerate(self.rows[first : first + self.depth], start=1):
                self._row(row, left, (self.depth - count) * _ROW, heavy=False)

    def _row(self, cells: Sequence[str], left: float, bottom: float, heavy: bool) -> None:
        canvas = self.canv
        canvas.setLineWidth(0.7 if heavy else 0.25)
        canvas.setStrokeGray(0 if heavy else 0.5)
        canvas.line(left, bottom, left + sum(self.widths), bottom)
        canvas.setFont(BOLD if heavy else REGULAR, _TABLE_POINTS)
        for cell, width, numeric in zip(cells, self.widths, self.numeric, strict=True):
            if numeric:
                canvas.drawRightString(left + width - _PAD, bottom + 3, cell)
            else:
                canvas.drawString(left + _PAD, bottom + 3, cell)
            left += width
