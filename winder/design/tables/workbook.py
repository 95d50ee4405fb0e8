"""xlsx workbooks, with what a reader on screen would see and the values alone do not tell."""

import io
import re
import warnings
import zipfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree import ElementTree

import openpyxl
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.styles.numbers import is_date_format
from openpyxl.utils.cell import column_index_from_string, range_boundaries

from winder import limits
from winder.design.tables.numbers import unit_named
from winder.design.tables.sheet import EMPTY, Cell, Sheet, check_size, tidy
from winder.design.text import nearest_hint, printable, show
from winder.errors import InputError

SAVE_AGAIN = "Open it in a spreadsheet program, and save it as .xlsx or CSV."
_DATE = (
    "this is a date or a time",
    "The spreadsheet took a number for one: format the cell as a number, and retype it.",
)
_UNCALCULATED = (
    "this formula has no saved result",
    "Open the workbook in a spreadsheet program and save it, so that it is calculated.",
)
# A Strict Open XML workbook differs from the usual kind in the names of its namespaces.
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(spreadsheetml|officeDocument|drawingml)/")
_TRANSITIONAL = rb"http://schemas.openxmlformats.org/\1/2006/"


class _Style(NamedTuple):
    is_date: bool
    is_struck: bool
    suffix: str  # a number format can show a unit that the value lacks: 0.00 "m"


def read_workbook(raw: bytes, path: Path, sheet_name: str | None) -> list[Sheet]:
    """The named sheet, or else every visible one."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return _read(_unpack(raw, path), path, sheet_name)
    except InputError:
        raise
    except Exception as error:  # a damaged workbook can raise almost anything in openpyxl
        problem = f"this is not an xlsx workbook, or it is damaged ({printable(str(error))})"
        raise InputError(problem, SAVE_AGAIN, file=path) from error


def _unpack(raw: bytes, path: Path) -> dict[str, bytes]:
    """The XML parts, never inflating more than the limit, whatever sizes the archive claims."""
    parts = {}
    room, tags = limits.MAX_WORKBOOK_XML_BYTES, 0
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        for entry in archive.infolist():
            if not entry.filename.endswith((".xml", ".rels")):
                continue
            if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise ValueError("unknown compression")
            with archive.open(entry) as stream:
                part = stream.read(room + 1)
            parts[entry.filename] = _STRICT.sub(_TRANSITIONAL, part)
            room -= len(part)
            tags += part.count(b"<") - part.count(b"</")
            if room < 0 or tags > limits.MAX_WORKBOOK_XML_TAGS:
                problem = (
                    f"unpacked, the workbook is over the limit of "
                    f"{limits.MAX_WORKBOOK_XML_BYTES / 1e6:g} MB or "
                    f"{limits.MAX_WORKBOOK_XML_TAGS} XML elements"
                )
                raise InputError(problem, "Copy the table alone into a new file.", file=path)
            if b"<!DOCTYPE" in part.replace(b"\0", b""):
                raise ValueError("it defines XML entities")
    rows, cells, merges = (
        sum(part.count(tag) for part in parts.values())
        for tag in (b"<row ", b"<c ", b"<mergeCell ")
    )
    check_size(path, max(rows, merges), 0, cells)
    sheets = sum(len(re.findall(rb"<(?:\w+:)?sheet\s", part)) for part in parts.values())
    if sheets > limits.MAX_WORKBOOK_SHEETS:
        problem = f"the workbook is over the limit of {limits.MAX_WORKBOOK_SHEETS} sheets"
        raise InputError(problem, "Copy the table alone into a new file.", file=path)
    return parts


def _read(parts: dict[str, bytes], path: Path, sheet_name: str | None) -> list[Sheet]:
    checked = io.BytesIO()
    with zipfile.ZipFile(checked, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    book = openpyxl.load_workbook(checked, read_only=True, data_only=True, keep_links=False)
    pages: list[Any] = [page for page in book.worksheets if page.sheet_state == "visible"]
    if sheet_name is not None:
        pages = [page for page in book.worksheets if page.title.lower() == sheet_name.lower()]
        if not pages:
            hint = nearest_hint(sheet_name, book.sheetnames)
            raise InputError(f"there is no sheet {show(sheet_name)}", hint, file=path)
    # Libraries that write formulas store 0 as their result, and ask for a calculation on opening.
    zero_is_stale = bool(
        re.search(rb'fullCalcOnLoad="(1|true)"', parts.get("xl/workbook.xml", b""))
    )
    reader = _SheetReader(path, zero_is_stale)
    return [reader.read(page, parts[page._worksheet_path]) for page in pages]


@dataclass
class _SheetReader:
    """Reads a sheet's own XML, with openpyxl's strings and styles.

    openpyxl's streaming reader hides hidden rows, merges and missing results, and its full one
    makes an object for every cell that a merge covers.
    """

    path: Path
    zero_is_stale: bool
    styles: dict[str, _Style] = field(default_factory=dict)
    area: int = 0

    def read(self, page: Any, xml: bytes) -> Sheet:
        sheet = Sheet(self.path, [], name=page.title)
        root = ElementTree.fromstring(xml)
        space = root.tag.removesuffix("worksheet")
        row = -1
        for line in root.iterfind(f"{space}sheetData/{space}row"):
            before, row = row, int(line.get("r", row + 2)) - 1
            if row <= before:
                raise ValueError("rows out of order")
            if line.get("hidden") in ("1", "true") or float(line.get("ht", 1)) == 0:
                sheet.hidden_rows.add(row)
            if cells := self._cells(page, line, space):
                self._spend(row + 1, len(cells), len(cells) + row - len(sheet.rows))
                sheet.rows += [[] for _ in range(row - len(sheet.rows))] + [cells]
        for merge in root.iterfind(f"{space}mergeCells/{space}mergeCell"):
            self._fill_merged(sheet, merge.attrib["ref"])
        return sheet

    def _spend(self, rows: int, columns: int, cells: int) -> None:
        # Gaps are cheap, but a few far-flung cells must not make a vast grid.
        self.area += cells
        check_size(self.path, rows, columns, self.area // 5)

    def _cells(self, page: Any, line: ElementTree.Element, space: str) -> list[Cell]:
        cells: list[Cell] = []
        column = -1
        for element in line:
            before, letters = column, element.get("r", "").rstrip("0123456789")
            column = column_index_from_string(letters) - 1 if letters else column + 1
            if column <= before:
                raise ValueError("cells out of order")
            if len(element) and (cell := self._cell(page, element, space)).text:
                cells += [EMPTY] * (column - len(cells)) + [cell]
        return cells

    def _cell(self, page: Any, element: ElementTree.Element, space: str) -> Cell:
        kind, value = element.get("t", "n"), element.findtext(f"{space}v")
        if element.find(f"{space}f") is not None:
            is_empty_text = kind == "str" and value is not None
            if (not value and not is_empty_text) or (value == "0" and self.zero_is_stale):
                return Cell("=", doubt=_UNCALCULATED)
        if kind == "s":
            value = page._shared_strings[int(value or "")]
        elif kind == "inlineStr":
            value = "".join(part.text or "" for part in element.iter(f"{space}t"))
        elif kind == "b":
            value = "TRUE" if value == "1" else "FALSE"
        text, style = tidy(value or ""), self._style(page, element.get("s", "0"))
        if style.is_struck:
            remedy = "Delete it, or take the line off it."
            return Cell(text, doubt=(f"{show(text)} is struck through", remedy))
        if kind == "d" or (kind == "n" and style.is_date):
            return Cell(text, doubt=_DATE)
        return Cell(text + style.suffix, typed=True) if kind == "n" and text else Cell(text)

    def _style(self, page: Any, number: str) -> _Style:
        if number not in self.styles:
            sample: Any = ReadOnlyCell(page, 1, 1, None, style_id=int(number))
            pattern = sample.number_format.split(";")[0][:100]
            shown = re.sub(r'\[[^]]*]|[_*].|General|[\d#?.,"\\ ]', "", pattern)
            has_unit = unit_named(shown) and re.search(r"[0#]|General", pattern)
            self.styles[number] = _Style(
                is_date=not has_unit and is_date_format(pattern),
                is_struck=bool(sample.font.strike),
                suffix=f" {shown}" if has_unit or shown == "%" else "",
            )
        return self.styles[number]

    def _fill_merged(self, sheet: Sheet, span: str) -> None:
        """A number that spans several cells is the value of each."""
        left, top, right, bottom = (bound or 1 for bound in range_boundaries(span))
        shown = sheet.cell(top - 1, left - 1) if top <= len(sheet.rows) else EMPTY
        if shown.doubt or re.match(r"-?\d", shown.text):
            for cells in sheet.rows[top - 1 : bottom]:
                self._spend(0, right, right)
                cells += [EMPTY] * (right - len(cells))
                cells[left - 1 : right] = [shown] * (right - left + 1)
