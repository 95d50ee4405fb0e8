"""A drawing's notes and dimensions are read, or else quoted in a refusal."""

import pytest
from ezdxf.math import Matrix44, Vec2
from ezdxf.render.mleader import ConnectionSide

from tests.winder.design.cad.detailer import EVEN, ZONED, Pen, size_of, stations_of
from winder.design.cad.questions import Unanswered
from winder.errors import InputError

TYPICAL = [50, 150, 250, 1400, 1600, 2750, 2850, 2950]
RUNS = [("10 H8 @ 100", 50, 950), ("5 H8 @ 200", 1100, 1900), ("10 H8 @ 100", 2050, 2950)]


@pytest.fixture
def pen(tmp_path):
    pen = Pen(tmp_path)
    pen.outline()
    return pen


@pytest.mark.parametrize("one_layer", [False, True])
def test_typical_links_are_filled_in_along_their_range_lines(one_layer, tmp_path):
    pen = Pen(tmp_path, one_layer)
    pen.outline()
    pen.links(TYPICAL)
    for note, start, end in RUNS:
        pen.text(note, start + 250, 450)
        pen.lines("Dims", (start, 200), (end, 200))
    assert stations_of(pen.read()) == ZONED


def test_notes_as_the_texts_of_dimensions(pen):
    pen.links([50, 1100, 2950])
    for note, (_, start, end) in zip(("9 x 100 = <>", "H8-200", "10 @ 100"), RUNS, strict=True):
        pen.dimension((start, 400), (end, 400), (0, 500), note)
    assert stations_of(pen.read()) == ZONED


def test_typical_links_with_no_range_are_refused_with_their_notes(pen):
    pen.links(TYPICAL)
    for note, start, _ in RUNS:
        pen.text(note, start + 250, 450)
    with pytest.raises(Unanswered, match='"10 H8 @ 100", "5 H8 @ 200" call for 25'):
        pen.read()
    assert stations_of(pen.read(notes="ignore")) == TYPICAL
    assert '"10 H8 @ 100"' in " ".join(pen.read(links=("none",)).notes)


def test_a_range_that_does_not_hold_the_noted_links_is_not_used(pen):
    pen.links([100])
    pen.text("10 H8 @ 100", 500, 450)
    pen.lines("Dims", (100, 200), (1300, 200))
    with pytest.raises(Unanswered, match="10 H8 @ 100"):
        pen.read()


@pytest.mark.parametrize(
    "note",
    [
        *("15 H8 @ 200", "15H8-03-200", "T10-200", "R8@200 c/c", "15 %%c8 c/20", "Bü Ø8/20"),
        *("Stirrup Mid: B1-S-M-D8-02 2L-8φ@200", "14 spaces @ 200", "Links at 0.20 m centres"),
        *("15 No. links", "Provide 8 mm dia 2-legged stirrups at 200 mm c/c throughout"),
        *("3H20-01", "2T16-2950", "SLAB T10 @ 150", "C30/37", "SCALE 1:20", "25 MPa @ 28 days"),
    ],
)
def test_a_note_that_agrees_or_is_of_something_else_changes_nothing(note, pen):
    pen.links()
    pen.text(note, 1500, 500)
    imported = pen.read()
    assert stations_of(imported) == EVEN
    assert note[:2] in " ".join(imported.notes)


@pytest.mark.parametrize(
    "note",
    [
        *("16 H8 @ 200", "14 H8 @ 200", "H8 @ 100", "T10-150", "Ø8/15", '#3 @ 6" O.C.', "20 links"),
        *("H8 @ 200 (4 legs)", "4L-8φ@200", "Φ8@100/200(2)", "1 @ 50, 5 @ 100, REST @ 200"),
        *("STIRRUPS AS PER SCHEDULE", "SYMMETRICAL ABOUT CL", "H8 100 c/c"),
    ],
)
def test_a_note_that_the_lines_do_not_bear_out_is_quoted(note, pen):
    pen.links()
    pen.text(note, 1500, 500)
    with pytest.raises(InputError) as caught:
        pen.read()
    assert note in caught.value.problem


@pytest.mark.parametrize("stations", [[], [100, 300, 500], [100, 300, 2700, 2900], EVEN[:8]])
def test_a_spacing_alone_needs_links_from_end_to_end(stations, pen):
    pen.links(stations)
    pen.text("H8 @ 200", 1500, 500)
    with pytest.raises(Unanswered, match="H8 @ 200"):
        pen.read()


def test_notes_that_count_links_in_the_shear_spans_alone(pen):
    pen.links(stations := [*range(100, 501, 100), *range(2500, 2901, 100)])
    pen.text("5 H8 @ 100 EACH END", 1500, 500)
    assert stations_of(pen.read()) == stations


def as_mtext(pen, note):
    pen.space.add_mtext(rf"{{\fArial|b1;LINKS}}\P\H0.8x;{note}").set_location((900, 600))


def as_attribute(pen, note):
    pen.document.blocks.new("tag").add_attdef("NOTE", (0, 0))
    pen.space.add_blockref("tag", (900, 600)).add_auto_attribs({"NOTE": note})


def in_a_block(pen, note):
    pen.document.blocks.new("tag").add_text(note)
    pen.space.add_blockref("tag", (900, 600))


def as_multileader(pen, note):
    builder = pen.space.add_multileader_mtext("Standard")
    builder.set_content(note)
    builder.add_leader_line(ConnectionSide.left, [Vec2(900, 200)])
    builder.build(insert=Vec2(3500, 900))


def with_a_leader(pen, note):
    pen.text(note, 3700, 900)
    pen.space.add_leader([(900, 200), (3400, 900), (3500, 900)])


def on_the_paper(pen, note):
    paper = pen.document.paperspace()
    paper.add_viewport((200, 100), (360, 160), (1500, 200), 1600)
    paper.add_text(note, height=3).set_placement((140, 130))


@pytest.mark.parametrize(
    "write", [as_mtext, as_attribute, in_a_block, as_multileader, with_a_leader, on_the_paper]
)
def test_a_note_is_found_and_placed_however_it_is_written(write, pen):
    pen.links([300])
    pen.lines("Stirrups", (100, 200), (2900, 200))
    write(pen, "15 H8 @ 200")
    assert stations_of(pen.read()) == EVEN


def at_half_scale(pen):
    pen.links()
    for entity in pen.space:
        entity.transform(Matrix44.scale(0.5))


@pytest.mark.parametrize(
    "state",
    [
        lambda pen: pen.dimension((0, 0), (1500, 0), (0, -100), dimlfac=2),
        lambda pen: pen.dimension((0, 0), (1500, 0), (0, -100), "3.00 m"),
        lambda pen: pen.dimension((0, 0), (0, 200), (-100, 0), "400", angle=90),
        lambda pen: (pen.lines("Dims", (0, -100), (1500, -100)), pen.text("3000", 750, -70)),
        lambda pen: pen.text("BEAM B1 (250x400)", 750, -200),
    ],
)
def test_a_drawing_at_half_size_is_refused_until_it_has_a_scale(state, pen):
    at_half_scale(pen)
    state(pen)
    with pytest.raises(Unanswered, match="Give --scale 2 ") as caught:
        pen.read()
    assert [choice.value for choice in caught.value.question.choices] == ["2", "1"]
    imported = pen.read(scale=2)
    assert (size_of(imported), stations_of(imported)) == ((3000, 400), EVEN)


@pytest.mark.parametrize("length", ["6000", "300", "3050", "12'-0\""])
def test_one_dimension_that_disagrees_is_no_scale(length, pen):
    pen.dimension((0, 0), (3000, 0), (0, -100), length)
    pen.dimension((0, 0), (0, 400), (-100, 0), angle=90)
    with pytest.raises(Unanswered, match=f'reads "{length}" where the lines measure 3000 mm. Draw'):
        pen.read()
    assert length in " ".join(pen.read(scale=1).notes)


@pytest.mark.parametrize(
    ("length", "depth"),
    [("<>", "<>"), ("300", "40"), ("3.00", "40"), ("3,000", "400"), ("9'-10 1/8\"", '15 3/4"')],
)
def test_dimensions_agree_in_any_usual_unit(length, depth, pen):
    pen.dimension((0, 0), (3000, 0), (0, -100), length)
    pen.dimension((0, 0), (0, 400), (-100, 0), depth, angle=90)
    assert "agree with 2 stated sizes" in " ".join(pen.read().notes)


def test_a_title_gives_the_width(pen):
    pen.text("BEAM B1 - 250 x 400", 1500, -200)
    assert pen.read().design.beam.width.at(0) == 250


@pytest.mark.parametrize("factor", [0.1, 0.001, 25.4])
def test_sizes_that_suit_only_another_unit_are_not_taken_as_mm(factor, pen):
    for entity in pen.space:
        entity.transform(Matrix44.scale(factor))
    try:
        imported = pen.read()
    except Unanswered as asked:
        assert asked.question.option == "unit"
    else:
        assert size_of(imported) == (3000, 400)
