import io
import zipfile
from datetime import date

import openpyxl
import pytest
from openpyxl.styles import Font

from tests.winder.design.samples import cage_of, refusal_of
from winder.design.load import load_design

ROWS = [
    ["Top (mm)", "Bottom (mm)", "Layers", "Corner radius (mm)"],
    [200, 200, 2, None],
    [200, 380.5, 3, 7.5],
    [1250, 1250, 1, 9],
]
SHEET_XML = "xl/worksheets/sheet1.xml"


def workbook(change=None, rows=ROWS):
    book = openpyxl.Workbook()
    book.active.title = "Links"
    for row in rows:
        book.active.append(row)
    if change:
        change(book.active)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def edited(raw, old, new, part=SHEET_XML):
    stream = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(raw)) as source,
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as target,
    ):
        assert old in source.read(part)
        for name in source.namelist():
            data = source.read(name)
            target.writestr(name, data.replace(old, new) if name == part else data)
    return stream.getvalue()


def with_formula(result):
    raw = workbook(lambda sheet: sheet.cell(4, 2, "=A4"))
    return edited(raw, b"</f><v />", b"</f><v>" + result + b"</v>")


def add_title_and_notes(sheet):
    sheet.move_range("A1:D4", rows=3, cols=1)
    sheet["A1"] = "Link schedule"
    sheet.merge_cells("A1:E1")
    sheet["G5"], sheet["H5"] = date(2026, 1, 2), "=NOW()"
    sheet.parent.create_sheet("Read me", 0).append(["Issued for construction"])


def merge_equal_tops(sheet):
    sheet.merge_cells("A2:A3")


def add_hidden_copy(sheet):
    sheet.parent.copy_worksheet(sheet).sheet_state = "hidden"


def show_metres_by_format(sheet):
    sheet["A1"] = "Top"
    for (cell,) in sheet["A2:A4"]:
        cell.value, cell.number_format = cell.value / 1000, '0.000 "m"'


@pytest.mark.parametrize(
    "make",
    [
        workbook,
        lambda: workbook(add_title_and_notes),
        lambda: workbook(merge_equal_tops),
        lambda: workbook(add_hidden_copy),
        lambda: workbook(show_metres_by_format),
        lambda: workbook(lambda sheet: sheet.cell(3, 2, "380,5")),
        lambda: workbook(lambda sheet: sheet.cell(3, 3, 2.9999999999999996)),
        lambda: with_formula(b"1250"),
        lambda: edited(workbook(), b'ref="A1:D4"', b'ref="A1:B2"'),
    ],
)
def test_a_workbook_gives_the_clean_cage(make, with_table, clean_cage):
    assert cage_of(with_table(make(), name="links.xlsx")) == clean_cage


def hide_row(sheet):
    sheet.row_dimensions[3].hidden = True


def strike_out(sheet):
    sheet["A3"].font = Font(strike=True)


@pytest.mark.parametrize(
    ("make", "place", "cause"),
    [
        (lambda: workbook(hide_row), 'sheet "Links", row 3', "hidden"),
        (lambda: workbook(strike_out), "cell A3", "struck through"),
        (lambda: workbook(lambda sheet: sheet.cell(3, 4, date(2026, 5, 7))), "cell D3", "date"),
        (lambda: workbook(lambda sheet: sheet.cell(3, 4, "=5+2.5")), "cell D3", "no saved result"),
        (lambda: with_formula(b"0"), "cell B4", "no saved result"),
        (lambda: workbook(lambda sheet: sheet.cell(3, 4, "#REF!")), "cell D3", "not a number"),
        (lambda: workbook(lambda sheet: sheet.cell(3, 3, True)), "cell C3", "not a number"),
        (lambda: workbook(lambda sheet: sheet.cell(4, 1, "1,250")), "cell A4", "ambiguous"),
        (lambda: workbook(lambda sheet: sheet.cell(900_000, 1, 1)), "", "limit of 20000 rows"),
        (lambda: edited(workbook(), b"<sheetData>", b" " * 21_000_000), "", "unpacked"),
        (lambda: edited(workbook(), b"<worksheet", b"<!DOCTYPE a><worksheet"), "", "entities"),
        (lambda: edited(workbook(), b'<row r="3"', b'<row r="1"'), "", "out of order"),
        (lambda: workbook()[:-40], "", "damaged"),
    ],
)
def test_what_the_values_alone_would_hide_is_refused(make, place, cause, with_table):
    error = refusal_of(with_table(make(), name="links.xlsx"))
    assert place in error.key
    assert cause in error.problem


def test_a_stored_number_is_never_ambiguous(with_table):
    design = load_design(with_table(workbook(lambda sheet: sheet.cell(3, 4, 7.125))))
    assert design.links[0].at[1].corner_radius == 7.125


def test_one_of_several_tables_must_be_chosen(with_table, clean_cage):
    def add_other_beam(sheet):
        other = sheet.parent.copy_worksheet(sheet)
        other.title, other["C2"] = "Rev A", 9

    raw = workbook(add_other_beam)
    assert "Links, Rev A" in refusal_of(with_table(raw)).problem
    assert cage_of(with_table(raw, 'sheet = "links"')) == clean_cage
    assert load_design(with_table(raw, 'sheet = "Rev A"')).links[0].at[0].layers == 9
    assert refusal_of(with_table(raw, 'sheet = "Rev B"')).remedy == "Use one of: Links, Rev A."
