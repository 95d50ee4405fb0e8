"""The triangles of an STL, OBJ or GLB file, counted before they are loaded."""

import io
import json
import logging
import re
import struct
import warnings
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import shapely

from winder import limits
from winder.arrays import Floats, Ints
from winder.design.text import decode, printable
from winder.errors import InputError
from winder.files import read_bytes

_STL_HEADER_BYTES = 84
_STL_TRIANGLE_BYTES = 50


def read_triangles(path: Path) -> Floats:
    """An array of (triangle, vertex, axis), of every body in the file."""
    kind = path.suffix.lower().removeprefix(".")
    raw = read_bytes(path, limits.MAX_MESH_BYTES)
    try:
        raw = {"stl": _checked_stl, "obj": _checked_obj, "glb": _checked_glb}[kind](raw)
        import trimesh

        logging.getLogger("trimesh").setLevel(logging.CRITICAL)
        with warnings.catch_warnings(action="ignore"):
            # From memory, so that the mesh cannot have other files opened.
            mesh = trimesh.load_mesh(io.BytesIO(raw), kind, process=False, skip_materials=True)
            triangles = np.array(mesh.triangles, dtype=float)
    except InputError as error:
        raise error.in_file(path) from error
    except Exception as error:  # a damaged mesh can raise almost anything in trimesh
        problem = f"this is no {kind.upper()} mesh, or it is damaged ({printable(str(error))})"
        raise InputError(problem, "Export it again from your CAD program.") from error
    _check(len(triangles))
    if not len(triangles):
        raise InputError("the file has no triangles", "Export the beam as a solid mesh.")
    return triangles


def _check(count: float, most: int = limits.MAX_TRIANGLES, what: str = "triangles") -> None:
    if count > most:
        remedy = "Export the concrete alone, with a coarser mesh."
        raise InputError(f"the mesh is over the limit of {most} {what}", remedy)


def _checked_stl(raw: bytes) -> bytes:
    count = int.from_bytes(raw[_STL_HEADER_BYTES - 4 : _STL_HEADER_BYTES], "little")
    size = _STL_HEADER_BYTES + count * _STL_TRIANGLE_BYTES
    # Some programs pad the file. A text file's "count" is far more than it could hold.
    if len(raw) == size or (count and len(raw) > size):
        _check(count)
        _check_padding(raw[:size], raw[size:])
        return raw[:size]
    try:
        text = decode(_up_to_padding(raw), "").text.lower()
    except InputError as error:
        raise ValueError("its length does not match its count of triangles") from error
    _check(text.count("vertex") / 3)
    end = text.rfind("endsolid")
    if end < 0 or "facet" in text[end:].partition("\n")[2]:
        raise ValueError("it is cut short")
    return f"{text[:end]}endsolid\n".encode("ascii", "replace")


def _up_to_padding(raw: bytes) -> bytes:
    """A text STL without the bytes that follow its last line, unless they are more facets."""
    end = raw.lower().rfind(b"endsolid")
    return raw if end < 0 or b"vertex" in raw[end:].lower() else raw[:end] + b"endsolid"


def _check_padding(counted: bytes, tail: bytes) -> None:
    """What shares a vertex with the counted triangles is more of the beam."""
    ends = range(_STL_TRIANGLE_BYTES, min(len(tail), 1000) + 1, _STL_TRIANGLE_BYTES)
    vertices = {tail[end - back :][:12] for end in ends for back in (14, 26, 38)} - {bytes(12)}
    if any(vertex in counted for vertex in vertices):
        raise ValueError("it has more triangles than its header counts")


def _checked_obj(raw: bytes) -> bytes:
    text = "\n" + decode(raw, "").text.replace("\\\n", " ").replace("\t", " ")
    _check(text.count("\nf "))
    _check(text.count("\nv "), 3 * limits.MAX_TRIANGLES, "vertices")
    # Only positions and faces matter, and texture or normal indexes only slow the parser.
    lines, faces = [], 0
    for match in re.finditer(r"\n *+([vf] [^\n#]*)", text):
        lines.append(line := match[1])
        if line[0] == "f":
            faces += max(len(line.split(None, limits.MAX_TRIANGLES + 4)) - 3, 1)
            _check(faces)
    _check(len(lines), 4 * limits.MAX_TRIANGLES, "vertices and faces")
    plain = re.sub(r"/\S*", "", "\n".join(" ".join(line.split()) for line in lines))
    # Vertices come first, so those that nothing uses are the sign of a file that lost its end.
    used = set(" ".join(re.findall(r"\nf (.*)", plain)).split())
    relative = any(index.startswith("-") for index in used)
    if not relative and not re.search(r"\n *+[lp] ", text):
        last = sum(line[0] == "v" for line in lines)
        if last and str(last) not in used:
            raise ValueError("it is cut short, or its last vertex is in no face")
    return "".join(f"{line}\n" for line in _with_convex_faces(plain.split("\n"))).encode("ascii")


def _with_convex_faces(lines: list[str]) -> Iterator[str]:
    """The library cuts a face into a fan of triangles, which would spill out of a concave one."""
    vertices: list[str] = []
    by_size: dict[int, list[list[int]]] = defaultdict(list)
    for line in filter(None, lines):
        if line[0] == "v":
            vertices.append(line)
        else:
            numbers = [int(word) for word in line.split()[1:]]
            by_size[len(numbers)].append([n + len(vertices) + 1 if n < 0 else n for n in numbers])
    yield from vertices
    points = np.array([line.split()[1:4] for line in vertices], dtype=float)
    for size, listed in by_size.items():
        faces = np.array(listed)
        if size < 3 or faces.min() < 1:
            raise ValueError("a face lacks a corner")
        corners = points[faces - 1] - points[faces[:, :1] - 1]
        fan = np.cross(corners[:, 1:-1], corners[:, 2:])
        normals = fan.sum(axis=1)
        spills = (np.einsum("ftk,fk->ft", fan, normals) < 0).any(axis=1)
        whole = faces[~spills].tolist()
        _check(int(spills.sum()) * size, limits.MAX_CONCAVE_CORNERS, "corners of concave faces")
        for face, flat, normal in zip(faces[spills], corners[spills], normals[spills], strict=True):
            whole += face[_triangles(np.delete(flat, np.abs(normal).argmax(), axis=1))].tolist()
        yield from (f"f {' '.join(map(str, face))}" for face in whole)


def _triangles(corners: Floats) -> Ints:
    """(n, 3) indexes into the (m, 2) corners of a plane face."""
    index = {(x, y): number for number, (x, y) in enumerate(corners.tolist())}
    # A face with a hole has a slit that leads to it, which makes it invalid as it stands.
    face = shapely.make_valid(shapely.Polygon(corners))
    parts = shapely.get_parts(shapely.constrained_delaunay_triangles(face))
    found = [index.get((x, y), -1) for x, y in shapely.get_coordinates(parts).tolist()]
    if -1 in found:
        raise ValueError("a face crosses itself")
    return np.array(found, dtype=np.int64).reshape(-1, 4)[:, :3]


def _checked_glb(raw: bytes) -> bytes:
    magic, _, _, size = struct.unpack_from("<4sIII", raw)
    if magic != b"glTF":
        raise ValueError("no glTF header")
    _check(size, limits.MAX_TABLE_BYTES, "bytes of scene description")
    scene = json.loads(raw[20 : 20 + size])
    if any("compression" in name for name in scene.get("extensionsRequired", [])):
        raise InputError("the mesh is compressed", "Export it without Draco or meshopt.")
    nodes, accessors = scene.get("nodes", []), scene.get("accessors", [])
    _check(len(nodes), limits.MAX_MESH_NODES, "nodes")
    children = [child for node in nodes for child in node.get("children", [])]
    roots = [root for part in scene.get("scenes", []) for root in part.get("nodes", [])]
    if len(set(children)) < len(children) or set(children) & set(roots):
        raise ValueError("its nodes are not a tree")
    triangles = [
        sum(
            abs(accessors[part.get("indices", part["attributes"]["POSITION"])]["count"]) / 3
            for part in mesh["primitives"]
        )
        for mesh in scene.get("meshes", [])
    ]
    _check(max(sum(triangles), sum(triangles[node["mesh"]] for node in nodes if "mesh" in node)))
    values = sum(abs(accessor["count"]) for accessor in accessors)
    _check(values, 15 * limits.MAX_TRIANGLES, "vertex values")
    _check(
        sum(abs(view["byteLength"]) for view in scene.get("bufferViews", [])), 2 * len(raw), "bytes"
    )
    return raw
