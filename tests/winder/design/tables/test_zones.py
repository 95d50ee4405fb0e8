"""Schedules as detailers write them: zones, notes, several beams, and the steel trade's lists."""

import io
import zipfile

import openpyxl
import pytest

from tests.winder.design.samples import refusal_of, write_design
from winder.design.load import load_design
from winder.design.tables.schedule import explain_table
from winder.geometry.cage import build_cage

TOPS = [50, 150, 250, 350, 450, 600, 750, 900]
ZONES = "Mark,Top,Bottom,Spacing,To\nL1,50,50,100,450\nL2,600,600,150,900\n"
LAYERS = "layers = 2\n"


def links_of(path):
    return build_cage(load_design(path)).links


def workbook(merges=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        page = book.create_sheet(name)
        for row in rows:
            page.append(row)
        for merge in merges:
            page.merge_cells(merge)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


SAME = {
    "spacing and to": ZONES,
    "count": "Top,Bottom,Pitch,No. of links\n50,50,100,5\n600,600,150,3 nos\n",
    "all of them": "Zone,Start,End,Link spacing,Qty\nA,50,450,100,5\nB,600,900,150,3\n",
    "count alone": "From,To,Count\n50,450,5\n600,900,3\n",
    "number": "From,No.,c/c\n50,5,100\n600,3,150\n",
    "serial number": "No.,From,To,Spacing\n1,50,450,100\n2,600,900,150\n",
    "zones that meet": "From,To,Spacing\n50,450,100\n450,900,150\n",
    "counted to the next": "From,To,Spacing,Count\n50,450,100,4\n450,900,150,4\n",
    "zone length": "From,Zone length,Spacing\n50,400,100 c/c\n600,300,@150\n",
    "following on": "From,Count,Spacing\n50,5,100\n,3,150\n",
    "singles among zones": "Station,Spacing,To\n50,,\n150,100,450\n600,150,900\n",
    "german": "Von (cm);Bis (cm);Bügel (cm)\n5;45;Ø8/10\n60;90;Ø8/15\n",
    "notes with counts": "Start,Links\n50,5 H8 @ 100\n600,3H8-02-150\n",
    "notes without": "From (m),To (m),Stirrups\n0.05,0.45,T10-100\n0.6,0.9,2L-T10 @ 150 c/c\n",
    "notes as spacing": "From,To,Spacing\n50,450,T10-100\n600,900,150\n",
    "notes as remarks": "Top,Bottom,Remarks\n50,50,5 @ 100\n600,600,3 @ 150\n",
    "legs and angle": "From,To,Spacing,Legs,Angle\n50,450,100,2,90°\n600,900,150,2L,90\n",
    "stations": "Link,Station\n" + "".join(f"L{x},{x}\n" for x in TOPS),
    "gaps beside singles": "Top,Bottom,Spacing,End\n"
    + "".join(f"{x},{x},{100 if x < 500 else 150},left\n" for x in TOPS),
    "a true footnote": ZONES + "\nLinks at 100 c/c by the support\n",
    "one beam": "Beam,From,To,Spacing\nB1,50,450,100\n,600,900,150\n",
    "two-row header": "Beam B1: links,,,\nMark,Station,,Spacing\n,From,To,\n"
    "A,50,450,100\nB,600,900,150\n",
}


@pytest.mark.parametrize("name", SAME)
def test_zones_give_all_their_links(name, with_table):
    links = links_of(with_table(SAME[name], LAYERS))
    assert [(link.top, link.bottom) for link in links] == [(x, x) for x in TOPS]


@pytest.mark.parametrize(
    "content", ["Zone,Count,Spacing\nA,5,100\nB,3,150\n", "Zone,Links\nA,5 @ 100\nB,3 H8 @ 150\n"]
)
def test_zones_without_stations_follow_each_other_from_the_designs(content, with_table):
    assert [link.top for link in links_of(with_table(content, LAYERS + 'from = "5 cm"'))] == TOPS
    assert "from = 50" in refusal_of(with_table(content, LAYERS)).remedy


def test_each_zone_keeps_its_layers_and_a_shared_link_has_the_more(with_table):
    links = links_of(with_table("From,To,Spacing,Layers\n50,250,100,3\n250,550,150,2\n"))
    assert [link.layers for link in links] == [3, 3, 3, 2, 2]


def test_feet_and_inches_in_cells(with_table):
    content = "From\tTo\tStirrups\n4 1/2 in\t1'-4 1/2 in\t#3 @ 6 in o.c.\n"
    assert [link.top for link in links_of(with_table(content, LAYERS))] == [114.3, 266.7, 419.1]


def test_an_angle_leans_the_links_or_is_checked_against_their_stations(tmp_path):
    def cage(content):
        (tmp_path / "t.csv").write_text(content, encoding="utf-8")
        links = f'pattern = "list"\nfile = "t.csv"\n{LAYERS}'
        return build_cage(load_design(write_design(tmp_path, links=links, depth="250")))

    leaning = cage("Top,Angle (deg),Spacing,Count\n200,45,100,2\n1400,135,,\n").links
    assert [(link.top, link.bottom) for link in leaning] == [(200, 400), (300, 500), (1400, 1200)]
    assert cage("Top,Bottom,Angle\n200,400,45\n").warnings == ()
    assert "60° at 200, which lies at 45°" in cage("Top,Bottom,Angle\n200,400,60\n").warnings[0]


REFUSED = [
    ("Top,Bottom,Spacing\n50,50,100\n600,600,150\n", "C2", "how many"),
    ("Top,Bottom,Links\n50,50,T10-100\n600,600,T10-150\n", "C2", "how many"),
    ("From,To\n50,450\n", "B2", "no spacing"),
    ("From,To,Spacing,Count\n50,450,100,7\n", "D2", "makes 5 links, not 7"),
    ("From,To,Spacing\n450,250,100\n", "B2", "left of its start"),
    ("From,To,Spacing\n0,450,150\n", "A2", "the beam's ends"),
    ("From,Count,Spacing\n500,50,100\n", "A2", "the beam's ends"),
    ("From,To,Spacing\n50,450,15\n", "C2", "looks like cm"),
    ("From,To,Bügel\n50,450,Ø8/15\n", "C2", "looks like cm"),
    ("From,To,Spacing,Links\n50,450,100,T10-150\n", "D2", "disagrees"),
    ("From,To,Spacing\n50,450,100\n250,650,200\n", "A3", "row 2 has this link too"),
    ("From,To,Spacing,Legs\n50,450,100,4\n", "D2", "4 legs"),
    ("From,To,Links\n50,450,4L-T10@100\n", "C2", "4 legs"),
    ("Top,Bottom,Remark\n250,250,four-legged\n", "C2", "more than two legs"),
    ("Top,Bottom,Angle\n250,250,45\n", "C2", "upright"),
    ("Top,Angle\n250,0.785\n", "B2", "cannot lie"),
    ("Top,Bottom,Spacing of the links\n250,250,100\n", "C1", "may or may not be spacing"),
    ("Top,Bottom,Remark\n250,250,then 6 more @ 200\n", "C2", "spacing that the rows do not"),
    (ZONES + "\nRemainder T10-300\n", "A5", "spacing that the rows do not"),
    ("From,To,Spacing,Both ends\n50,450,100,yes\n", "D2", "other end"),
    ("From,To,Pitch,Type\n50,450,100,Spiral\n", "D2", "closed links"),
    ("From,End zone,Mid zone\n250,T10-100 c/c,T10 @ 200\n", "C1", "both hold notes"),
]


@pytest.mark.parametrize(("content", "cell", "cause"), REFUSED)
def test_what_could_change_the_cage_is_read_or_refused_by_cell(content, cell, cause, with_table):
    error = refusal_of(with_table(content, LAYERS))
    assert f"cell {cell}" in error.key
    assert cause in error.problem


def test_both_ends_is_met_by_a_mirror(with_table):
    content = "From,To,Spacing,Remark\n50,450,100,each end\n"
    assert len(links_of(with_table(content, LAYERS + "mirror = true"))) == 10


HEAD = ["From", "To", "Spacing"]
B1, B2 = [[100, 300, 100], [500, 700, 200]], [[250, 450, 200], [900, 900, None]]
SEVERAL = {
    "column": "Beam,Top,Bottom\nB1,150,150\nB2,250,250\nB1,300,300\nb2,450,450\nB2,900,900\n",
    "shared rows": "Member,Station\nB1,150\nB1 & B2,250\nB2,450\nAll,900\n",
    "titles": "Station\nBeam B1\n150\n\nBeam B2\n250\n450\n900\n",
    "a table each": "BEAM B1 (110 x 220)\nTop,Bottom\n150,150\n\nBEAM B2 (110 x 220)\nTop,Bottom\n"
    "250,250\n450,450\n900,900\n",
    "merged cells": workbook(
        ("A1:D1", "A3:A4", "A5:A6"),
        Links=[
            ["Links"],
            ["Beam mark", *HEAD],
            *(["B1", *r] for r in B1),
            *(["B2", *r] for r in B2),
        ],
    ),
}


@pytest.mark.parametrize("name", SEVERAL)
def test_several_beams_are_refused_until_one_is_named(name, with_table):
    error = refusal_of(with_table(SEVERAL[name], LAYERS))
    assert "several beams: B1, B2" in error.problem
    links = links_of(with_table(SEVERAL[name], LAYERS + 'beam = "B2"'))
    assert [link.top for link in links] == [250, 450, 900]
    assert "no beam" in refusal_of(with_table(SEVERAL[name], LAYERS + 'beam = "B3"')).problem


def test_a_beam_may_have_a_sheet_of_its_own(with_table):
    content = workbook(B1=[HEAD, *B1], B2=[HEAD, *B2])
    assert "several sheets" in refusal_of(with_table(content, LAYERS)).problem
    assert len(links_of(with_table(content, LAYERS + 'beam = "B2"'))) == 3


def test_every_unused_column_and_sheet_is_listed(with_table):
    content = workbook(Links=[["Mark", *HEAD, "Dia"], ["A", *B1[0], 8, "x"]], Old=[["draft"]])
    (warning,) = load_design(with_table(content, LAYERS, "s.xlsx")).warnings
    for part in ('sheet "Old"', 'A ("Mark")', 'E ("Dia")', "column F"):
        assert part in warning
    assert "Spacing" not in warning


def test_a_column_that_another_key_reads_is_used(tmp_path):
    (tmp_path / "p.csv").write_text("x,depth,width,mass\n0,200,120,1\n1600,240,130,2\n", "utf-8")
    path = write_design(tmp_path, depth='{ file = "p.csv" }', width='{ file = "p.csv" }')
    assert load_design(path).warnings == ('Not used from "p.csv": column D ("mass").',)


def test_a_strict_workbook_is_read(with_table):
    usual, strict = zipfile.ZipFile(io.BytesIO(workbook(Links=[HEAD, *B1]))), io.BytesIO()
    with zipfile.ZipFile(strict, "w") as archive:
        for name in usual.namelist():
            part = usual.read(name).replace(b"<workbook ", b'<workbook conformance="strict" ')
            for kind in (b"spreadsheetml", b"officeDocument", b"drawingml"):
                old = b"http://schemas.openxmlformats.org/" + kind + b"/2006/"
                part = part.replace(old, b"http://purl.oclc.org/ooxml/" + kind + b"/")
            archive.writestr(name, part)
    assert len(links_of(with_table(strict.getvalue(), LAYERS))) == 5


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (
            "Member,Bar mark,Type and size,No. of mbrs,No. in each,Length of each bar,Shape code\n"
            "B1,01,H8,1,16,1050,51\n",
            "bar-bending schedule",
        ),
        ("Position;Anzahl;Ø;Einzellänge;Gewicht\n1;16;8;1,05;6,6\n", "bar-bending schedule"),
        ("Mark,Location,Dia,Nos,Spacing,Cutting length\n3,Web,8,16,150,900\n", "bar-bending"),
        ("BF2D@HjHall@r1@ia@p3@l900@n16@e0.36@d8@gB500B@s32@v@Gl300@w90@l600@w0@C70@\r\n", "BVBS"),
        ("Beam,Size,Top,Bottom,Links\nB1,200x400,2T12,3T16,T8-150\n", "spaces the links"),
        ("Beam,b,h,Stirrup spacing\nB1,200,400,150\n", "spaces the links"),
    ],
)
def test_a_schedule_without_stations_is_told_what_is_missing(content, words, with_table, tmp_path):
    for error in (refusal_of(with_table(content, LAYERS)), explain_table(tmp_path / "links.csv")):
        assert words in error.problem
        assert "stations" in error.problem


def test_a_link_schedule_is_no_beam_to_import(tmp_path):
    (tmp_path / "z.csv").write_text(ZONES, encoding="utf-8")
    assert 'file = "z.csv"' in explain_table(tmp_path / "z.csv").remedy
