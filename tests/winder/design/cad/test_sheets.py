"""Whole sheets: what surrounds a beam, how its links are drawn, and which view is meant."""

import math

import pytest

from tests.winder.design.cad.detailer import EVEN, Pen, size_of, stations_of
from winder.design.cad.draft import Options
from winder.design.cad.importer import import_cad
from winder.design.cad.questions import Unanswered, answered
from winder.errors import InputError


@pytest.fixture(params=[False, True], ids=["layers", "one layer"])
def pen(request, tmp_path):
    return Pen(tmp_path, one_layer=request.param)


def grid_lines(pen):
    pen.lines("Concrete", (-200, 200), (3200, 200), linetype="CENTER")
    pen.lines("Concrete", (1400, 20), (1400, 380), linetype="CENTER")
    for x in (150, 2850):
        pen.lines("Concrete", (x, -500), (x, 800))
        pen.space.add_circle((x, 900), 100, dxfattribs=pen.on("Concrete"))


def supports(pen):
    pen.box("Concrete", 0, -500, 250, 0)
    pen.hatch(0, -500, 250, 0)
    pen.box("Concrete", 2750, -500, 3000, 0, exploded=True)
    pen.path_of("Concrete", (1500, 0), (1450, -90), (1550, -90), close=True)


def columns_through(pen):
    pen.box("Concrete", 0, -600, 260, 1000)
    pen.box("Concrete", 2740, 0, 3000, 400)
    for step in range(0, 400, 50):
        pen.lines("Concrete", (2740, step), (min(3000, 3140 - step), min(400, step + 260)))


def main_bars(pen):
    pen.lines("Rebar", (-300, 365), (3300, 365))
    pen.lines("Rebar", (30, 360), (30, 35), (2970, 35), (2970, 200))
    pen.path_of("Rebar", (40, 355), (420, 355), (730, 45), (2270, 45), (2580, 355), (2960, 355))
    pen.lines("Rebar", (30, 200), (2970, 200))


def bars_that_end_at_the_links(pen):
    for y in (25, 375):
        pen.lines("Rebar", (100, y), (2900, y))


def exploded_dimensions(pen):
    for x in (0, 3000):
        pen.lines("Concrete", (x, 0), (x, -200))
    pen.lines("Concrete", (0, -200), (3000, -200))
    pen.text("3000", 1500, -160)
    pen.lines("Concrete", (3000, 400), (3200, 400), (3200, 0), (3000, 0))
    pen.text("400", 3250, 200)


def leaders(pen):
    pen.lines("Stirrups", (700, 200), (800, 600), (900, 600))
    pen.lines("Stirrups", (1100, 375), (1180, 600))
    pen.space.add_solid([(700, 200), (702, 230), (712, 227)], dxfattribs=pen.on("Stirrups"))


def title_frame(pen):
    pen.box("Concrete", -900, -1700, 4700, 1500)
    pen.box("Concrete", -850, -1650, 4650, 1450)
    pen.box("Concrete", 2000, -1650, 4650, -1200)
    pen.lines("Concrete", (3000, -1650), (3000, -1200))
    pen.text("DRAWN BY", 2500, -1400)


def bar_table(pen):
    pen.box("Concrete", 0, -1200, 2400, -800)
    for x in (600, 1200, 1800):
        pen.lines("Concrete", (x, -1200), (x, -800))
    for x, head, value in ((300, "Mark", "1"), (900, "Size", "8"), (1500, "No.", "15")):
        pen.text(head, x, -900)
        pen.text(value, x, -1100)


SURROUNDINGS = [
    *(grid_lines, supports, columns_through, main_bars, bars_that_end_at_the_links),
    *(exploded_dimensions, leaders, title_frame, bar_table),
]


@pytest.mark.parametrize("exploded", [False, True])
@pytest.mark.parametrize(
    "parts",
    [*([part] for part in SURROUNDINGS), SURROUNDINGS],
    ids=lambda parts: parts[0].__name__ if len(parts) == 1 else "all",
)
def test_what_surrounds_the_beam_changes_nothing(parts, exploded, pen):
    pen.outline(exploded=exploded)
    pen.links()
    for part in parts:
        part(pen)
    imported = pen.read()
    assert (size_of(imported), stations_of(imported)) == ((3000, 400), EVEN)


def test_lines_that_were_not_taken_for_links_are_named(pen):
    pen.outline()
    pen.links()
    supports(pen)
    assert "taken for supports, at 125, 1500" in " ".join(pen.read().notes)


@pytest.mark.parametrize("between_faces", [False, True])
def test_a_beam_that_its_columns_end(between_faces, pen):
    for x in (0, 250, 2750, 3000):
        pen.lines("Concrete", (x, -600), (x, 1000))
    for y in (0, 400):
        pen.lines("Concrete", *(((250, y), (2750, y)) if between_faces else ((0, y), (3000, y))))
    pen.lines("Rebar", (40, 35), (2960, 35))
    pen.links(EVEN[1:-1])
    imported = pen.read()
    assert (size_of(imported), stations_of(imported)) == ((3000, 400), EVEN[1:-1])


def test_one_outline_round_a_beam_and_its_column_stubs(pen):
    below = [(0, -500), (250, -500), (250, 0), (2750, 0), (2750, -500), (3000, -500)]
    pen.path_of("Concrete", *below, (3000, 400), (0, 400), close=True)
    pen.links(EVEN[1:-1])
    imported = pen.read()
    assert (size_of(imported), stations_of(imported)) == ((3000, 400), EVEN[1:-1])


def test_an_outline_whose_lines_overshoot(pen):
    for y in (0, 400):
        pen.lines("Concrete", (-20, y), (3020, y))
    for x in (0, 3000):
        pen.lines("Concrete", (x, -20), (x, 420))
    pen.links()
    assert size_of(pen.read()) == (3000, 400)


def test_a_haunch_drawn_as_a_shape_of_its_own(pen):
    pen.outline()
    pen.path_of("Concrete", (0, 0), (800, 0), (0, -200), close=True)
    assert pen.read().design.beam.depth.points == ((0, 600), (800, 400))


def tick(pen, x):
    pen.lines("Stirrups", (x, 25), (x, 375), (x + 40, 335))


def two_hooks(pen, x):
    pen.path_of("Stirrups", (x + 60, 10), (x, 25), (x, 375), (x + 70, 375))


def round_hook(pen, x):
    points = [(x, 25, 0), (x, 359, -1), (x + 32, 359, 0), (x + 32, 280, 0)]
    pen.space.add_lwpolyline(points, "xyb", dxfattribs=pen.on("Stirrups"))


def double_line(pen, x):
    pen.links([x - 4, x + 4])


def strip(pen, x):
    pen.box("Stirrups", x - 12, 25, x + 12, 375)


def round_ended_strip(pen, x):
    points = [(x - 5, 30, 0), (x - 5, 370, -1), (x + 5, 370, 0), (x + 5, 30, -1)]
    pen.space.add_lwpolyline(points, "xyb", close=True, dxfattribs=pen.on("Stirrups"))


def block(pen, x):
    if "link" not in pen.document.blocks:
        pen.document.blocks.new("link").add_lwpolyline([(0, 0), (0, 35), (4, 31)])
    pen.space.add_blockref("link", (x, 25), dxfattribs=pen.on("Stirrups", xscale=10, yscale=10))


def face_to_face(pen, x):
    pen.links([x], cover=0)


@pytest.mark.parametrize(
    "draw",
    [tick, two_hooks, round_hook, double_line, strip, round_ended_strip, block, face_to_face],
)
def test_each_link_counts_once_however_it_is_drawn(draw, pen):
    pen.outline()
    for x in EVEN:
        draw(pen, x)
    assert stations_of(pen.read()) == EVEN


def test_a_link_drawn_twice_is_told_of(pen):
    pen.outline()
    pen.links([*EVEN, 500])
    assert "1 link(s) drawn twice" in " ".join(pen.read().notes)


def u_of_lines(pen, x, half):
    pen.lines("Stirrups", (x - half, 375), (x - half, 25), (x + half, 25), (x + half, 375))


def rectangle(pen, x, half):
    pen.box("Stirrups", x - half, 25, x + half, 375)


def rounded_u(pen, x, half):
    bend, left, right = math.tan(math.pi / 8), x - half, x + half
    points = [(left + 25, 345, 0), (left, 375, 0), (left, 45, bend), (left + 20, 25, 0)]
    points += [(right - 20, 25, bend), (right, 45, 0), (right, 375, 0)]
    pen.space.add_lwpolyline(points, "xyb", dxfattribs=pen.on("Stirrups"))


@pytest.mark.parametrize("half", [40, 100, 125], ids=["apart", "touching", "overlapping"])
@pytest.mark.parametrize("draw", [u_of_lines, rectangle, rounded_u])
def test_a_stirrup_drawn_face_on_is_not_counted_twice(draw, half, pen):
    pen.outline()
    for x in EVEN[1:-1]:
        draw(pen, x, half)
    with pytest.raises(Unanswered, match="joined in a U") as caught:
        pen.read()
    options = answered(Options(), caught.value.question, "one")
    assert stations_of(import_cad(pen.path, options)) == EVEN[1:-1]


def test_a_tows_path_along_the_bars_is_no_row_of_us(pen):
    pen.outline()
    legs = [[(x, 25), (x, 375)][:: (-1) ** index] for index, x in enumerate(EVEN)]
    pen.path_of("Stirrups", *(point for leg in legs for point in leg))
    assert stations_of(pen.read()) == EVEN


@pytest.mark.parametrize(
    ("points", "words"),
    [
        (((1000, 375), (1000, 220)), "does not reach both rows"),
        (((1000, -8), (1000, 375)), "outside the outline at station 1000"),
        (((3100, 25), (3100, 375)), "outside the outline at station 3100"),
        (((512, 25), (512, 375)), "edges of one link"),
    ],
)
def test_a_line_that_may_be_a_link_is_not_dropped(points, words, pen):
    pen.outline()
    pen.links()
    pen.lines("Stirrups", *points)
    with pytest.raises(InputError, match=words):
        pen.read()


def test_several_views_are_listed_to_choose_from(pen, winder, tmp_path):
    for y, title, stations in ((1500, "BEAM B1", EVEN), (0, "BEAM B12", EVEN[::2])):
        pen.outline(y)
        pen.links(stations, y)
        pen.text(title, 1500, y - 150)
        pen.text(f"H8 @ {stations[1] - stations[0]}", 1500, y + 500)
    pen.box("Concrete", -900, -1700, 4700, 2500)
    outcome = winder("import", pen.save(), "-o", tmp_path / "b.toml")
    assert outcome.code == 2
    assert '1: "BEAM B1", 3000 by 400 mm' in outcome.err
    assert '2: "BEAM B12"' in outcome.err
    assert stations_of(pen.read(view="b1")) == EVEN
    assert stations_of(pen.read(view="2")) == EVEN[::2]
    with pytest.raises(Unanswered, match="not the number or the title"):
        pen.read(view="3")


def test_a_section_gives_the_width_and_the_bars(pen):
    pen.outline()
    pen.links()
    pen.section()
    imported = pen.read()
    beam, bars = imported.design.beam, imported.design.bars
    assert (beam.width.at(0), beam.cover, stations_of(imported)) == (250, 30, EVEN)
    assert (bars.bottom, bars.diameter, bars.top, bars.top_diameter) == (3, 16, 2, 12)
    assert [question.option for question in imported.questions] == ["layers"]


def test_sections_that_differ_are_not_read_in_silence(pen):
    pen.outline()
    pen.links()
    pen.section()
    pen.section(4000, bottom=2)
    imported = pen.read()
    assert "4 or 5 bars" in " ".join(imported.notes)
    assert "two bars in each row" in imported.stand_ins


def test_a_section_with_inner_legs_is_refused(pen):
    pen.outline()
    pen.links()
    pen.section(bottom=4, legs=4)
    with pytest.raises(InputError, match=r"4 legs.*cannot be wound in one go"):
        pen.read()


@pytest.mark.parametrize("part", [Pen.section, bar_table])
def test_a_sheet_with_no_elevation_is_refused(part, pen):
    part(pen)
    with pytest.raises(InputError, match="seen from the side"):
        pen.read()


def test_a_drawing_made_on_the_paper(pen):
    pen.space = pen.document.paperspace()
    pen.outline()
    pen.links()
    assert stations_of(pen.read()) == EVEN


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("$DIMASZ\n 40\n2.5", "$DIMASZ\n 40\n-1.#IND"),
        ("$LUPREC\n 70\n4", "$LUPREC\n 70\n4,0"),
        ("$ORTHOMODE\n 70\n0", "$ORTHOMODE\n 70\n1e+400"),
        ("\n  0\nEOF\n", "\n  0\nEOF\n\0\0\0junk"),
        ("\n  0\nEOF\n", "\n"),
    ],
)
def test_damage_to_what_is_not_drawn_does_no_harm(old, new, tmp_path):
    pen = Pen(tmp_path)
    pen.outline()
    pen.links()
    text = pen.save().read_text("utf-8")
    assert old in text
    pen.path.write_text(text.replace(old, new), "utf-8")
    assert stations_of(import_cad(pen.path, Options())) == EVEN
