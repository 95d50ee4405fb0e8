import pytest

from winder.design.link_notes import parse_link_note


@pytest.mark.parametrize(
    ("text", "count", "spacing", "size", "legs"),
    [
        ("10 @ 100", 10, 100, "", None),
        ("10@100mm", 10, 100, "", None),
        ("10 x 100", 10, 100, "", None),
        ("10 at 12.5 cm", 10, 125, "", None),
        ("10 H8 @ 100", 10, 100, "H8", None),
        ("10H8-100", 10, 100, "H8", None),
        ("20H10-03-150", 20, 150, "H10", None),
        ("12-R8-200 LINKS", 12, 200, "R8", None),
        ("10 No. H8 links @ 100 c/c", 10, 100, "H8", None),
        ("T10-150", None, 150, "T10", None),
        ("T10 @ 150 crs", None, 150, "T10", None),
        ("Ø8/150", None, 150, "Ø8", None),
        ("14 Ø8 c/15 cm", 14, 150, "Ø8", None),
        ("cadres HA8 e=200", None, 200, "HA8", None),
        ('(6) #3 @ 6" O.C.', 6, 152.4, "#3", None),
        ("#4 stirrups @ 1'-0\"", None, 304.8, "#4", None),
        ("10M @ 200", None, 200, "10M", None),
        ("2L-8Ø @ 150 c/c", None, 150, "8Ø", 2),
        ("4 legged 8mm dia @ 100", None, 100, "8MM DIA", 4),
        ("T10-150 (4 legs)", None, 150, "T10", 4),
    ],
)
def test_notes_as_detailers_write_them(text, count, spacing, size, legs):
    note = parse_link_note(text)
    assert (note.count, note.spacing, note.bar_size, note.legs) == (count, spacing, size, legs)


@pytest.mark.parametrize(
    "text",
    ["", "50-450", "1/2", "3T16", "0 @ 100", "10 @ 0", "10 @ 100 each end", "5 @ 100 = 900", "L1"],
)
def test_a_note_is_understood_whole_or_not_at_all(text):
    assert parse_link_note(text) is None


def test_spaces_are_told_from_links():
    texts = ("5 spaces @ 100", "5 @ 100 = 500", "6 @ 100 = 500", "5 @ 100")
    assert [parse_link_note(text).counts_spaces for text in texts] == [True, True, False, False]
