"""From a CAD file to the text of a design."""

from dataclasses import dataclass
from pathlib import Path

from winder.design.cad.design_text import design_text, open_questions, stand_ins
from winder.design.cad.draft import Draft, Options, Original
from winder.design.cad.fit import first_step
from winder.design.cad.questions import Question
from winder.design.load import design_from_data
from winder.design.schema import Design
from winder.design.toml_file import parse_toml
from winder.errors import InputError

MESH_SUFFIXES = (".stl", ".obj", ".glb")
SUFFIXES = (".dxf", ".ifc", *MESH_SUFFIXES)
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods", ".abs", ".bvbs")


@dataclass(frozen=True)
class Imported:
    text: str
    design: Design  # as the text reads back
    notes: list[str]  # how the file was read
    stand_ins: list[str]  # values that the user has yet to give
    questions: list[Question]  # for those stand-ins that an option can give
    original: Original


def import_cad(path: Path, options: Options) -> Imported:
    """Draft a design from a DXF elevation, an IFC model, or an STL, OBJ or GLB mesh.

    Raises Unanswered where an option would let it go on, and InputError where none would.
    """
    try:
        draft = _draft(path, options)
        if (step := first_step(draft.depth, options.tolerance)) is not None:
            draft.notes.append(
                f"The depth steps at station {step:.0f}: check that no support or plate was "
                "taken for concrete."
            )
        text = design_text(draft, options, path)
        design = design_from_data(parse_toml(text.encode("utf-8"), path), path)
    except InputError as error:
        raise error.in_file(path) from error
    unknown, questions = stand_ins(draft, options), open_questions(draft, options)
    return Imported(text, design, draft.notes, unknown, questions, draft.original)


def _draft(path: Path, options: Options) -> Draft:
    kind = path.suffix.lower()
    if kind in _TABLE_SUFFIXES:
        from winder.design.tables.schedule import explain_table

        raise explain_table(path)
    if kind not in SUFFIXES:
        remedy = "Export the elevation as DXF, the model as IFC, or the solid as STL, OBJ or GLB."
        raise InputError("this kind of file cannot be imported", remedy)
    _check_options(kind, options)
    if kind == ".dxf":
        from winder.design.cad.dxf.elevation import draft_from_dxf

        return draft_from_dxf(path, options)
    if kind == ".ifc":
        from winder.design.cad.ifc.cage import draft_from_ifc

        return draft_from_ifc(path, options)
    from winder.design.cad.solid import draft_from_mesh

    return draft_from_mesh(path, options)


def _check_options(kind: str, options: Options) -> None:
    drawings_own = ("outline", "links", "keep_angles", "view", "notes", "u_shapes")
    unused = {".dxf": ("beam",), ".ifc": (*drawings_own, "scale")}
    for name in unused.get(kind, (*drawings_own, "beam")):
        if (value := getattr(options, name)) and (kind, value) != (".ifc", ("none",)):
            flag = f"--{name.replace('_', '-')}"
            problem = f"this means nothing for {kind[1:].upper()} files"
            raise InputError(problem, "Leave it out.", key=flag)
