"""Whether a design fails its check, in one sentence, for whoever is about to wind it."""

from collections.abc import Iterable

from winder.design.schema import Design
from winder.errors import InputError

PREFIX = "The beam fails its structural check"


def check_warning(design: Design) -> str | None:
    """None if the design passes, or gives nothing to judge; then no check is even imported."""
    loading = design.loading
    if loading is None or not (loading.has_magnitudes or loading.flexure_first):
        return None
    from winder.geometry.cage import build_cage
    from winder.structure.check import judge
    from winder.structure.span import structural_tables

    try:
        structural_tables(design)
        broken = judge(build_cage(design)).broken
    except InputError as error:
        return f"The beam has loads, but cannot be checked: {error}"
    if not broken:
        return None
    kinds = failure_kinds(each.kind for each in broken)
    return f"{PREFIX}: {kinds}. Run `winder check` before you wind it."


def failure_kinds(kinds: Iterable[str]) -> str:
    return ", ".join(dict.fromkeys(kind.replace("_", " ") for kind in kinds))
