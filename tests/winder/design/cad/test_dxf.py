import math

import ezdxf
import numpy as np
import pytest
from ezdxf.path import fillet, to_lwpolylines
from ezdxf.xclip import XClip

from tests.winder.design.samples import cage_of, write_design
from winder.design.load import load_design

INSET = 25
TAPER = "{ linear = [[0, 100], [800, 240], [1600, 100]] }"
OUTLINE = [(0, 0), (1600, 0), (1600, -100), (800, -240), (0, -100)]
PLANES = [(200, 200), (200, 400), (400, 400), (400, 600), (600, 600), (600, 800), (800, 800)]


def ends(top, bottom, inset=INSET):
    return (top, -inset), (
        bottom,
        inset - float(np.interp(bottom, [0, 800, 1600], [100, 240, 100])),
    )


def outline(space):
    space.add_lwpolyline(OUTLINE, close=True, dxfattribs={"layer": "Outline"})


def lines(space, inset=INSET, layer="Links"):
    for plane in PLANES:
        space.add_line(*ends(*plane, inset), dxfattribs={"layer": layer})


def polyline(space):
    points = [point for x in (200, 400, 600, 800) for point in reversed(ends(x, x))]
    space.add_lwpolyline(points, dxfattribs={"layer": "Links"})


def old_polyline_and_spline(space):
    points = [point for x in (200, 400, 600) for point in reversed(ends(x, x))]
    space.add_polyline2d(points, dxfattribs={"layer": "Links"})
    for plane in PLANES[-2:]:
        space.add_spline(np.linspace(*ends(*plane), 4), dxfattribs={"layer": "Links"})


def sloppy(space):
    for top, bottom in PLANES:
        slip = 0 if top == bottom else 0.8
        first, last = ends(top + slip, bottom - slip)
        middle = np.mean([first, last], axis=0)
        space.add_line(last, middle, dxfattribs={"layer": "Links"})
        space.add_line(first, middle + 0.3, dxfattribs={"layer": "Links"})


def in_mirrored_block(space):
    block = space.doc.blocks.new("cage")
    for top, bottom in PLANES:
        block.add_line(*((1000 - x, y) for x, y in ends(top, bottom)))
    space.add_blockref("cage", (1000, 0), dxfattribs={"layer": "Links", "xscale": -1})


def rounded(space):
    points = [point for x in (200, 400, 600, 800) for point in reversed(ends(x, x))]
    hooked = ezdxf.math.Vec3.list([*points, (860, -INSET)])
    space.add_entity(next(to_lwpolylines([fillet(hooked, 7.5)], dxfattribs={"layer": "Links"})))


def link_block(space, layer):
    space.doc.blocks.new("more").add_line(*ends(1000, 1000), dxfattribs={"layer": "Links"})
    return space.add_blockref("more", (0, 0), dxfattribs={"layer": layer})


def with_a_frozen_block(space):
    lines(space)
    space.doc.layers.add("Superseded").freeze()
    link_block(space, "Superseded")


def with_clutter(space):
    lines(space)
    lines(space)
    space.add_arc_dim_cra((0, 0), 99, 0, 90, 20, dxfattribs={"layer": "Links"})
    space.add_text("L1", dxfattribs={"layer": "Links"})
    space.add_line((0, -25), (1600, -25), dxfattribs={"layer": "Links"})
    space.add_line((0, 90), (1600, 90), dxfattribs={"layer": "Beam dimensions"})
    for layer, size in (("Outline", 0), ("Links", 20)):
        box = [(1800 + size, -size), (1920 - size, -size), (1920 - size, size - 240)]
        space.add_lwpolyline(
            [*box, (1800 + size, size - 240)], close=True, dxfattribs={"layer": layer}
        )


def loose_outline(space):
    for first, last in zip(OUTLINE, [*OUTLINE[1:], OUTLINE[0]], strict=True):
        short = np.subtract(last, first) * (1 - 0.9 / math.dist(first, last)) + first
        space.add_line(first, short, dxfattribs={"layer": "Outline"})


def drawing(folder, *parts, units=4, matrix=None, version="R2010", **saving):
    document = ezdxf.new(version, units=units)
    for part in parts:
        part(document.modelspace())
    for entity in document.modelspace() if matrix else ():
        entity.transform(matrix)
    document.saveas(folder / "beam.dxf", **saving)
    return folder / "beam.dxf"


@pytest.fixture
def imported(winder, tmp_path):
    def run(path, *flags):
        design = tmp_path / "imported.toml"
        outcome = winder("import", path, "-o", design, "--width", 120, "--force", *flags)
        assert outcome.code == 0, outcome.err
        return design, outcome.out

    return run


@pytest.fixture
def clean(tmp_path):
    return cage_of(write_design(tmp_path, depth=TAPER))


@pytest.mark.parametrize(
    "links",
    [
        lines,
        polyline,
        old_polyline_and_spline,
        sloppy,
        in_mirrored_block,
        with_clutter,
        with_a_frozen_block,
    ],
)
def test_links_however_drawn_give_the_clean_cage(links, tmp_path, imported, clean):
    design, said = imported(drawing(tmp_path, outline, links))
    assert cage_of(design) == clean
    assert "within 2 mm share a corner" in said


@pytest.mark.parametrize(
    ("units", "mm", "flags", "said"),
    [
        (6, 1000, (), "m, as the file says"),
        (1, 25.4, (), "in, as the file says"),
        (0, 1, (), "Assumed the unit mm"),
        (6, 1, (), "Assumed the unit mm"),
        (0, 10, ("--unit", "cm"), "cm, as --unit says"),
    ],
)
def test_units_and_origin(units, mm, flags, said, tmp_path, imported, clean):
    matrix = ezdxf.math.Matrix44.translate(5000, -700, 0) @ ezdxf.math.Matrix44.scale(1 / mm)
    design, out = imported(drawing(tmp_path, outline, lines, units=units, matrix=matrix), *flags)
    assert cage_of(design) == clean
    assert said in out
    assert said in design.read_text(encoding="utf-8")


def test_a_turned_drawing_needs_its_way_up(tmp_path, winder, imported, clean):
    path = drawing(tmp_path, outline, lines, matrix=ezdxf.math.Matrix44.z_rotate(math.pi / 2))
    assert "--up" in winder("import", path, "-o", tmp_path / "no.toml").err
    assert cage_of(imported(path, "--up=-x")[0]) == clean


def test_binary_and_resaved_files(tmp_path, imported, clean):
    assert cage_of(imported(drawing(tmp_path, outline, lines, fmt="bin"))[0]) == clean
    path = drawing(tmp_path, outline, lines)
    path.write_bytes(path.read_text("utf-8").replace("\n", " \r\n").encode("utf-16"))
    assert cage_of(imported(path)[0]) == clean


def test_rounded_corners_and_hooks_do_not_tilt_the_links(tmp_path, imported):
    links = load_design(imported(drawing(tmp_path, outline, rounded))[0]).links[0].at
    stations = np.array([(link.top, link.bottom) for link in links])
    assert stations == pytest.approx(np.array(PLANES), abs=0.05)


@pytest.mark.parametrize("layer", ["Outline", "A-17"])
def test_links_are_found_on_a_layer_of_any_name(layer, tmp_path, imported, clean):
    design, said = imported(drawing(tmp_path, outline, lambda space: lines(space, layer=layer)))
    assert cage_of(design) == clean
    assert f'The links are on "{layer}"' in said


def test_gaps_in_the_outline_are_closed(tmp_path, imported):
    depth = load_design(imported(drawing(tmp_path, loose_outline, lines))[0]).beam.depth
    assert depth.at([0, 400, 800, 1600]) == pytest.approx([100, 170, 240, 100], abs=0.2)


def test_links_drawn_to_the_outline_keep_their_stations_or_their_angles(tmp_path, imported, clean):
    path = drawing(tmp_path, outline, lambda space: lines(space, inset=0))
    design, said = imported(path)
    assert cage_of(design) == clean
    assert "--keep-angles" in said
    link = load_design(imported(path, "--keep-angles")[0]).links[0].at[1]
    drop = np.interp(link.bottom, [0, 800], [100, 240]) - 2 * INSET
    assert link.top == pytest.approx(200 + INSET * 200 / 170, abs=0.01)
    assert drop / (link.bottom - link.top) == pytest.approx(170 / 200, abs=1e-3)


def level_top(space):
    space.add_lwpolyline(
        [(0, -100), (0, 0), (1600, 0), (1600, -100)], dxfattribs={"layer": "Outline"}
    )


def test_a_parabolic_spline_is_found_to_be_a_parabola(tmp_path, imported):
    def soffit(space):
        spline = space.add_spline(dxfattribs={"layer": "Outline"})
        spline.set_open_uniform([(0, -100, 0), (800, -380, 0), (1600, -100, 0)], degree=2)

    depth = load_design(imported(drawing(tmp_path, level_top, soffit))[0]).beam.depth
    assert np.array(depth.parabola) == pytest.approx(np.array([(0, 100), (800, 240), (1600, 100)]))


def test_a_smoothed_polyline_is_read_without_its_control_points(tmp_path, imported):
    def soffit(space):
        curve = space.add_polyline2d([], dxfattribs={"layer": "Outline", "flags": 4})
        curve.append_vertex((800, -380), dxfattribs={"flags": 16})
        points = [(x, 140 * (x / 800 - 1) ** 2 - 240) for x in range(0, 1601, 100)]
        curve.append_vertices(points, dxfattribs={"flags": 8})

    depth = load_design(imported(drawing(tmp_path, level_top, soffit))[0]).beam.depth
    assert depth.parabola == ((0, 100), (800, 240), (1600, 100))


RADIUS = (800**2 + 140**2) / 280


def arc(space):
    half = math.degrees(math.asin(800 / RADIUS))
    space.add_arc(
        (800, RADIUS - 240), RADIUS, 270 - half, 270 + half, dxfattribs={"layer": "Outline"}
    )


def bulged(space):
    points = [(1600, -100, -140 / 800), (0, -100, 0), (0, 0, 0), (1600, 0, 0)]
    space.add_lwpolyline(points, "xyb", close=True, dxfattribs={"layer": "Outline"})


@pytest.mark.parametrize("parts", [(level_top, arc), (bulged,)])
def test_an_arc_is_followed_by_a_short_smooth_profile(parts, tmp_path, imported):
    depth = load_design(imported(drawing(tmp_path, *parts))[0]).beam.depth
    x = np.linspace(0, 1600, 161)
    assert depth.at(x) == pytest.approx(240 - RADIUS + np.sqrt(RADIUS**2 - (x - 800) ** 2), abs=0.2)
    assert len(depth.smooth) < 20


def test_a_curved_link_is_straightened_with_a_note(tmp_path, imported):
    def curved(space):
        space.add_lwpolyline(
            [(800, -25, 0.1), (800, -215, 0)], "xyb", dxfattribs={"layer": "Links"}
        )

    design, said = imported(drawing(tmp_path, outline, curved))
    assert [(link.top, link.bottom) for link in load_design(design).links[0].at] == [(800, 800)]
    assert "straightened by up to 9.5 mm" in said


def one_line(first, last, layer="Links"):
    return lambda space: space.add_line(first, last, dxfattribs={"layer": layer})


def test_each_drawing_layer_may_have_its_own_layers_of_tow(tmp_path, winder, imported):
    path = drawing(tmp_path, outline, lines, one_line(*ends(1000, 1000), "Links heavy"))
    assert "Name each with --links" in winder("import", path, "-o", tmp_path / "no.toml").err
    design, _ = imported(path, "--links", "links", "--links", "Links heavy=5", "--layers", 3)
    assert [link[0] for link in cage_of(design)[0]] == [3] * 7 + [5]


def nested_blocks(space):
    for level in range(8):
        block = space.doc.blocks.new(f"b{level}")
        for _ in range(10):
            block.add_blockref(f"b{level - 1}", (0, 0)) if level else block.add_line((0, 0), (1, 1))
    space.add_blockref("b7", (0, 0))


def block_in_itself(space):
    space.doc.blocks.new("loop").add_blockref("loop", (0, 0))
    space.add_blockref("loop", (0, 0))


def upside_down(space):
    space.add_lwpolyline([(x, -y) for x, y in OUTLINE], close=True, dxfattribs={"layer": "Outline"})


def box(left, low, right, high):
    corners = [(left, low), (right, low), (right, high), (left, high)]
    return lambda space: space.add_lwpolyline(corners, close=True, dxfattribs={"layer": "Outline"})


def clipped_block(space):
    XClip(link_block(space, "0")).set_block_clipping_path([(0, 0), (700, -300)])


def external_block(space):
    space.doc.add_xref_def("links.dwg", "links")
    space.add_blockref("links", (0, 0), dxfattribs={"layer": "Links"})


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ((), "nothing in model space"),
        ((level_top, lines), "an end is free at station 0, depth 100"),
        ((upside_down,), "--up=-y"),
        ((outline, box(0, 300, 1600, 420)), "several outlines"),
        ((outline, box(-300, -400, 2200, 200)), "several outlines"),
        ((outline, box(1605, -100, 2200, 0)), "adjoins the beam at station 1600"),
        (
            (outline, *(one_line((1600, y), (2200, y), "Outline") for y in (0, -100))),
            "go on from the top and the soffit at station 1600",
        ),
        ((outline, lines, one_line(*ends(212, 212))), "edges of one link"),
        ((outline, lines, one_line((600, -110), (1000, -110))), "a run of links"),
        ((outline, lines, clipped_block), "is clipped"),
        ((outline, lines, external_block), "in another file"),
        ((outline, lines, one_line(*ends(1000, 1000), "A-17")), "several layers: A-17, Links"),
        ((outline, one_line((900, -25), (900, -120))), "does not reach both rows"),
        ((outline, one_line((1700, -25), (1700, -75))), "outside the outline at station 1700"),
        ((outline, one_line((900, math.nan), (900, -120))), "not finite"),
        ((outline, lambda space: space.add_xline((9, 0), (0, 1), {"layer": "Links"})), "XLINE"),
        ((outline, nested_blocks), "limit of 15000 entities"),
        ((outline, block_in_itself), "blocks within blocks"),
    ],
)
def test_a_doubtful_drawing_is_refused(parts, words, tmp_path, winder):
    outcome = winder("import", drawing(tmp_path, *parts), "-o", tmp_path / "no.toml")
    assert outcome.code == 2
    assert "beam.dxf" in outcome.err
    assert words in outcome.err
    assert not (tmp_path / "no.toml").exists()


@pytest.mark.parametrize(("units", "scale"), [(0, 0.1), (1, 1)])
def test_a_doubtful_unit_is_asked_for(units, scale, tmp_path, winder):
    path = drawing(tmp_path, outline, units=units, matrix=ezdxf.math.Matrix44.scale(scale))
    outcome = winder("import", path, "-o", tmp_path / "no.toml")
    assert outcome.code == 2
    assert "--unit" in outcome.err


def test_a_drawing_cut_short_is_not_taken_for_one_with_fewer_links(tmp_path, winder):
    path = drawing(tmp_path, outline, lines)
    text = path.read_text("utf-8")
    path.write_text(text[: text.rindex("  0\nLINE\n")], "utf-8")
    assert "damaged" in winder("import", path, "-o", tmp_path / "no.toml").err


def test_an_entity_of_an_unknown_type_is_not_dropped_from_the_links(tmp_path, winder):
    path = drawing(tmp_path, outline, lines)
    path.write_text(path.read_text("utf-8").replace("  0\nLINE\n", "  0\nREBAR\n", 1), "utf-8")
    assert 'layer "Links" holds a REBAR' in winder("import", path, "-o", tmp_path / "no.toml").err
