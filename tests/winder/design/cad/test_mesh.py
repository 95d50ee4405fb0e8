import json
import struct

import numpy as np
import pytest
import trimesh

from tests.winder.design.samples import cage_of, write_design
from winder.design.load import load_design
from winder.design.shipped import shipped_files

Y_UP = np.array([[1, 0, 0], [0, 0, -1], [0, 1, 0]])


def loft(stations, section):
    """A solid along x with z up, from each station's ring of (y, depth) points."""
    rings = np.array([[(x, y, -depth) for y, depth in section(x)] for x in stations], dtype=float)
    count = rings.shape[1]
    faces = [
        face
        for ring in range(0, (len(stations) - 1) * count, count)
        for a, b in ((ring + i, ring + (i + 1) % count) for i in range(count))
        for face in ((a, b, b + count), (a, b + count, a + count))
    ]
    return trimesh.Trimesh(rings.reshape(-1, 3), faces, process=False)


def rectangle(width, depth):
    return [(-width / 2, 0), (width / 2, 0), (width / 2, depth), (-width / 2, depth)]


def tapered():
    return loft(range(0, 1601, 50), lambda x: rectangle(120, 240 - 160 * (x / 800 - 1) ** 2))


def box(*sizes):
    return trimesh.creation.box(sizes)


def saved(mesh, folder, kind, turn=None, mm=1):
    vertices = (
        (mesh.vertices + np.array([300, -40, 77])) @ (np.eye(3) if turn is None else turn) / mm
    )
    path = folder / f"beam.{kind[:3]}"
    trimesh.Trimesh(vertices, mesh.faces, process=False).export(path, file_type=kind)
    return path


@pytest.fixture
def run(winder, tmp_path):
    return lambda path, *flags: winder("import", path, "-o", tmp_path / "out.toml", *flags)


@pytest.mark.parametrize(
    ("kind", "turn", "mm", "flags", "said"),
    [
        ("stl", None, 1, (), "z is up"),
        ("stl_ascii", Y_UP, 1000, (), "unit m:"),
        ("obj", np.roll(np.eye(3), 1, axis=1), 1, (), "runs along y"),
        ("glb", Y_UP, 1000, (), "y is up"),
        ("glb", None, 1, (), "unit mm"),
        ("obj", np.diag([1, -1, -1]), 25.4, ("--unit", "in", "--up=-z"), "in, as --unit says"),
    ],
)
def test_a_mesh_gives_the_clean_bars(kind, turn, mm, flags, said, tmp_path, run):
    outcome = run(saved(tapered(), tmp_path, kind, turn, mm), *flags)
    assert said in outcome.out, outcome.err
    assert cage_of(tmp_path / "out.toml")[1] == cage_of(write_design(tmp_path))[1]


def test_a_t_beam_gives_its_flange_web_and_depth(tmp_path, run):
    beam = load_design(shipped_files("designs")["t5"]).beam

    def section(x):
        half, depth = beam.width.at(x) / 2, beam.depth.at(x)
        right = [(400, 0), (400, 80), (half, 80), (half, depth)]
        return right + [(-y, depth) for y, depth in reversed(right)]

    outcome = run(saved(loft(range(0, 4001, 100), section), tmp_path, "stl"))
    assert "flange 800 wide and 80 deep" in outcome.out, outcome.err
    assert load_design(tmp_path / "out.toml").beam == beam


def test_overlapping_bodies_are_one_beam(tmp_path, run):
    scene = trimesh.Scene()
    scene.add_geometry(box(3, 0.3, 0.15))
    scene.add_geometry(
        box(3, 0.08, 0.6), transform=trimesh.transformations.translation_matrix((0, 0.11, 0))
    )
    scene.export(tmp_path / "t.glb")
    assert run(tmp_path / "t.glb").code == 0
    beam = load_design(tmp_path / "out.toml").beam
    assert (beam.width.at(9), beam.depth.at(9), beam.flange.width) == (150, 300, 600)


def test_a_step_stays_a_step(tmp_path, run):
    stations = (0, 500, 500.0001, 1500)
    run(saved(loft(stations, lambda x: rectangle(120, 200 if x <= 500 else 210)), tmp_path, "obj"))
    depth = load_design(tmp_path / "out.toml").beam.depth
    assert depth.at([0, 499.9, 500.1, 1500]).tolist() == [200, 200, 210, 210]


def test_sloping_sides_give_a_v_shaped_web(tmp_path, run):
    mesh = loft((0, 2000), lambda _: [(-100, 0), (100, 0), (50, 250), (-50, 250)])
    assert "V-shaped" in run(saved(mesh, tmp_path, "stl")).out
    beam = load_design(tmp_path / "out.toml").beam
    assert (beam.width.at(0), beam.bottom_width.at(0)) == (200, 100)


def test_bulging_sides_give_the_narrowest_width_between_the_bars(tmp_path, run):
    side = [(60, 0), (80, 125), (50, 250)]
    mesh = loft((0, 2000), lambda _: side + [(-y, depth) for y, depth in reversed(side)])
    assert "not parallel" in run(saved(mesh, tmp_path, "stl")).out
    assert load_design(tmp_path / "out.toml").beam.width.at(0) == 112


def test_a_cylinder_is_a_round_member(tmp_path, run):
    assert run(saved(trimesh.creation.cylinder(150, 2000, 24), tmp_path, "stl")).code == 0
    design = load_design(tmp_path / "out.toml")
    assert (design.beam.diameter, design.beam.length, design.bars.count) == (300, 2000, 6)


def prism_obj(folder, side, first=0, relative=False):
    """A solid 200 wide, whose two sides are one face each, begun at its `first` corner."""
    side, n = side[first:] + side[:first], len(side)
    faces = [range(n), range(2 * n - 1, n - 1, -1)]
    faces += [(i, i + n, (i + 1) % n + n, (i + 1) % n) for i in range(n)]
    lines = [f"v {x} {y} {z}" for y in (0, 200) for x, z in side]
    lines += ["f " + " ".join(str(i + (-2 * n if relative else 1)) for i in f) for f in faces]
    (folder / "beam.obj").write_text("\n".join(lines), encoding="ascii")
    return folder / "beam.obj"


@pytest.mark.parametrize(("first", "relative"), [(0, False), (3, True), (5, False)])
def test_concave_faces_are_read(first, relative, tmp_path, run):
    haunch = [(0, 0), (800, 200), (2200, 200), (3000, 0), (3000, 500), (0, 500)]
    assert run(prism_obj(tmp_path, haunch, first, relative)).code == 0
    beam = load_design(tmp_path / "out.toml").beam
    assert (beam.length, beam.width.points) == (3000, ((0, 200),))
    assert beam.depth.points == ((0, 500), (800, 300), (2200, 300), (3000, 500))


@pytest.mark.parametrize("kind", ["stl", "stl_ascii"])
@pytest.mark.parametrize("tail", [b"\n", bytes(100), b"\xff\x00made by \x80" * 300])
def test_bytes_after_the_end_of_an_stl_do_no_harm(kind, tail, tmp_path, run):
    path = saved(box(1500, 110, 220), tmp_path, kind)
    path.write_bytes(path.read_bytes() + tail)
    assert "1500 mm long and 220 deep" in run(path).out


def test_triangles_that_the_header_does_not_count_are_not_dropped(tmp_path, run):
    path = saved(tapered(), tmp_path, "stl")
    raw = path.read_bytes()
    path.write_bytes(raw[:80] + struct.pack("<I", 128) + raw[84:])
    assert "more triangles" in run(path).err


def test_a_scale_model_takes_its_scale(tmp_path, run):
    outcome = run(saved(box(150, 11, 22), tmp_path, "stl"), "--scale", "1:10")
    assert "1500 mm long and 220 deep" in outcome.out


def test_finer_triangles_on_the_same_facets_give_the_same_parabola(tmp_path, run):
    mesh = loft(range(0, 1501, 50), lambda x: rectangle(110, 220 - 150 * (x / 750 - 1) ** 2))
    run(saved(mesh.subdivide(), tmp_path, "stl"))
    assert load_design(tmp_path / "out.toml").beam.depth.parabola == (
        (0, 70),
        (750, 220),
        (1500, 70),
    )


def test_an_end_that_is_slightly_out_of_square_is_no_taper(tmp_path, run):
    mesh = box(1500, 110, 220)
    mesh.vertices[:, 0] += mesh.vertices[:, 2] / 220
    run(saved(mesh, tmp_path, "stl"))
    assert load_design(tmp_path / "out.toml").beam.depth.points == ((0, 220),)


def test_a_one_sided_flange_is_told(tmp_path, run):
    ell = [(-75, 0), (425, 0), (425, 80), (75, 80), (75, 300), (-75, 300)]
    assert "175 mm off centre" in run(saved(loft((0, 3000), lambda _: ell), tmp_path, "stl")).out


@pytest.mark.parametrize(
    ("extra", "place", "words"),
    [
        ((1500, 40, 40), (0, 0, 0), "void"),
        ((100, 110, 40), (0, 0, -110), "steps at station 700"),
        ((400, 500, 60), (0, 0, 80), "Left out a flange"),
    ],
)
def test_what_a_design_cannot_hold_is_told(extra, place, words, tmp_path, run):
    mesh = box(1500, 110, 220) + box(*extra).apply_translation(place)
    assert words in run(saved(mesh, tmp_path, "stl"), "--up", "z").out


def notched():
    def section(x):
        return [(y, max(depth, 60 * (780 < x < 800))) for y, depth in rectangle(110, 220)]

    return loft((0, 780, 781, 799, 800, 1500), section)


def with_hole():
    mesh = tapered()
    return trimesh.Trimesh(mesh.vertices, np.delete(mesh.faces, [132, 133], axis=0), process=False)


def tilted():
    return tapered().apply_transform(trimesh.transformations.rotation_matrix(0.05, (0, 1, 0)))


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: box(150, 11, 22), "suggests cm or in"),
        (lambda: box(1500, 220, 110), "--up=y or"),
        (lambda: box(500, 450, 400), "--along"),
        (lambda: tapered().apply_scale((1, 1, -1)), "--up=-z"),
        (lambda: box(1500, 110, 220) + box(900, 110, 220).apply_translation((1400, 0, 0)), "gap"),
        (with_hole, "not one closed shape"),
        (notched, "mm lower at station 781"),
        (tilted, "Align the beam"),
    ],
)
def test_what_cannot_be_told_is_asked_for(make, words, tmp_path, run):
    outcome = run(saved(make(), tmp_path, "stl"))
    assert outcome.code == 2
    assert words in outcome.err
    assert not (tmp_path / "out.toml").exists()


@pytest.mark.parametrize("kind", ["stl", "stl_ascii", "obj", "glb"])
def test_a_file_cut_short_is_refused(kind, tmp_path, run):
    path = saved(tapered(), tmp_path, kind)
    path.write_bytes(path.read_bytes()[:-1500])
    assert "damaged" in run(path).err


@pytest.mark.parametrize(
    ("scene", "words"),
    [
        ({"accessors": [{"count": 10**9}]}, "limit"),
        ({"nodes": [{"children": [0]}], "scenes": [{"nodes": [0]}]}, "not a tree"),
        ({"extensionsRequired": ["KHR_draco_mesh_compression"]}, "without Draco"),
    ],
)
def test_a_glb_is_checked_before_it_is_loaded(scene, words, tmp_path, run):
    text = json.dumps(scene).encode()
    (tmp_path / "a.glb").write_bytes(
        struct.pack("<4sIII4s", b"glTF", 2, 0, len(text), b"JSON") + text
    )
    assert words in run(tmp_path / "a.glb").err
