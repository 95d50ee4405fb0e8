"""The model's place in the shop pack."""

from winder.design.cad.ifc import library
from winder.errors import InputError
from winder.geometry.cage import build_cage
from winder.job.records import Manifest

IFC_NAME = "cage.ifc"


def ifc_files(manifest: Manifest) -> tuple[dict[str, bytes], list[str]]:
    """The file by its name; or a warning that says why there is none. A helix has neither."""
    if manifest.helix:
        return {}, []
    if not library.is_installed():
        return {}, [f"{IFC_NAME} was not written: {library.MISSING}. {library.how_to_install()}"]
    from winder.views.ifc.model import cage_ifc

    try:
        cage = build_cage(manifest.design)
    except InputError as error:  # an earlier release may have allowed it
        return {}, [f"{IFC_NAME} was not written: {error}"]
    return {IFC_NAME: cage_ifc(cage)}, []
