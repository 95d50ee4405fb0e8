"""The beam, with an IfcReinforcingBar for each of its bars and links."""

import math
from typing import Any

import numpy as np

from winder.design.cad.ifc import member as sets
from winder.design.cad.ifc.materials import as_properties
from winder.design.schema import Beam, Design
from winder.design.winding import Winding
from winder.geometry.bars import Bar
from winder.geometry.cage import Cage
from winder.geometry.concrete import section_outline
from winder.geometry.links import Link
from winder.geometry.patterns import Rows
from winder.geometry.rings import Rings
from winder.version import __version__
from winder.views.ifc.paths import bar_path, concrete_faces, link_paths
from winder.views.ifc.writer import Writer, label, numbers


def cage_ifc(cage: Cage) -> bytes:
    design = cage.design
    model = Writer(design.name, design.name + design.beam.model_dump_json())
    beam = _beam(model, design)
    unit = {"Name": "Cage", "AssemblyPlace": "FACTORY", "PredefinedType": "REINFORCEMENT_UNIT"}
    assembly = model.product("IfcElementAssembly", "cage", beam, **unit)
    model.rooted(
        "IfcRelContainedInSpatialStructure",
        "beam",
        RelatedElements=[beam, assembly],
        RelatingStructure=model.building,
    )
    bars = [_bar(model, assembly, bar) for bar in (*cage.bars, *cage.fitted_bars)]
    rings, rows = Rings(cage.bars), Rows.of(cage.bars)
    links = [_link(model, assembly, link, design, rings, rows) for link in cage.links]
    if links:
        tow, resin = design.winding.tow, design.winding.resin
        model.describe(links, sets.TOW_SET, as_properties(tow))
        model.describe(links, sets.RESIN_SET, as_properties(resin))
        model.make_of(links, f"{tow.name} in {resin.name}", "FRP")
    model.aggregate(assembly, bars + links)
    model.file.header.file_description.description = ("ViewDefinition [DesignTransferView]",)
    model.file.header.file_name.name = label(design.name)
    model.file.header.file_name.originating_system = f"Winder {__version__}"
    return str(model.file.to_string()).encode("utf-8")


def _beam(model: Writer, design: Design) -> Any:
    shape = {"Representation": _concrete(model, design.beam), "PredefinedType": "BEAM"}
    beam = model.product("IfcBeam", "beam", model.building, Name=label(design.name), **shape)
    winding = {
        name: getattr(design.winding, key)
        for name, key in sets.WINDING_PROPERTIES.items()
        if getattr(design.winding, key) != Winding.model_fields[key].default
    }
    model.describe([beam], sets.BEAM_SET, {"CoverMm": design.beam.cover, **winding})
    model.make_of([beam], "Concrete", "concrete")
    return beam


def _concrete(model: Writer, beam: Beam) -> Any:
    new = model.new
    if np.ptp(section_outline(beam, [0, *beam.profile_stations]), axis=0).any():
        vertices, faces = concrete_faces(beam)
        polygons = [new("IfcIndexedPolygonalFace", [at + 1 for at in face]) for face in faces]
        points = new("IfcCartesianPointList3D", numbers(vertices))
        return model.body("Tessellation", [new("IfcPolygonalFaceSet", points, True, polygons)])
    if beam.diameter:
        profile = new("IfcCircleProfileDef", "AREA", None, None, beam.diameter / 2)
    else:
        corners = dict.fromkeys(map(tuple, numbers(section_outline(beam, 0)[0] * (1, -1))))
        ring = [new("IfcCartesianPoint", corner) for corner in corners]
        outline = new("IfcPolyline", [*ring, ring[0]])
        profile = new("IfcArbitraryClosedProfileDef", "AREA", None, outline)
    axes = model.axes((0, 0, -(beam.diameter or 0) / 2), (1, 0, 0), (0, 1, 0))
    along = new("IfcDirection", (0.0, 0.0, 1.0))
    return model.body(
        "SweptSolid", [new("IfcExtrudedAreaSolid", profile, axes, along, beam.length)]
    )


def _bar(model: Writer, assembly: Any, bar: Bar) -> Any:
    product = model.product(
        "IfcReinforcingBar",
        f"bar {bar.id}",
        assembly,
        Name=bar.id,
        Representation=model.swept([bar_path(bar)], bar.radius),
        NominalDiameter=bar.diameter,
        CrossSectionArea=bar.material.area_mm2(bar.diameter),
        BarLength=round(bar.cut_length_mm, 1),
        PredefinedType="USERDEFINED" if bar.removed else "MAIN",
        ObjectType="Mandrel bar, taken out after the cure" if bar.removed else None,
    )
    own = {"Removed": bar.removed, "FittedAfter": bar.fitted_after}
    model.describe([product], sets.BAR_SET, own | {"OffProfileMm": round(bar.off_profile_mm, 2)})
    model.describe([product], sets.MATERIAL_SET, as_properties(bar.material))
    model.make_of([product], bar.material.name, "FRP")
    return product


def _link(
    model: Writer, assembly: Any, link: Link, design: Design, rings: Rings, rows: Rows
) -> Any:
    """A round bar with the link's cured area."""
    area = link.layers * design.winding.tow.layer_area_mm2
    radius = round(math.sqrt(area / math.pi), 4)
    product = model.product(
        "IfcReinforcingBar",
        f"link {link.id}",
        assembly,
        Name=link.id,
        Representation=model.swept(link_paths(link, rings, rows, radius), radius),
        NominalDiameter=2 * radius,
        CrossSectionArea=area,
        PredefinedType="LIGATURE",
    )
    own = {
        "Layers": link.layers,
        "Tow": design.winding.tow.name,
        "Resin": design.winding.resin.name,
        "CornerRadiusMm": link.corner_radius,
        "TopMm": link.top,
        "BottomMm": link.bottom,
    }
    model.describe([product], sets.LINK_SET, own if link.closed else own | _spiral(link, design))
    return product


def _spiral(link: Link, design: Design) -> dict[str, Any]:
    pattern = design.links[int(link.key.removeprefix("links[").removesuffix("]")) - 1]
    ends = np.array([pattern.start, pattern.to], dtype=float)
    if link.contacts[-1].x < link.contacts[0].x:  # the mirror image
        ends = design.beam.length - ends
    return {"FromMm": float(ends[0]), "ToMm": float(ends[1]), "PitchMm": pattern.pitch}
