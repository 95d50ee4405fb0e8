"""Whether a design fails its check, in one sentence, for whoever is about to wind it."""

from winder.design.schema import Design
from winder.errors import InputError

PREFIX = "The beam fails its structural check"


def check_warning(design: Design) -> str | None:
    """None if the design passes, or gives nothing to judge; then no check is even imported."""
    loading = design.loading
    if loading is None or not (loading.has_magnitudes or loading.flexure_first):
        return None
    from winder.structure.check import check_design

    try:
        failures = check_design(design).failures
    except InputError as error:
        return f"{PREFIX}, which could not be made: {error}"
    if not failures:
        return None
    kinds = ", ".join(dict.fromkeys(failure.kind.replace("_", " ") for failure in failures))
    return f"{PREFIX}: {kinds}. Run `winder check` before you wind it."
