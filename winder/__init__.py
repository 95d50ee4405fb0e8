"""Plan, prove and wind FRP shear cages for concrete beams.

The names in `__all__` are the public API. Everything in the packages below is internal.
"""

from typing import TYPE_CHECKING, Any

from winder.errors import InputError, WinderError
from winder.version import __version__ as __version__

if TYPE_CHECKING:
    from winder.api import (
        CheckResult,
        Design,
        DryRun,
        Job,
        Machine,
        check,
        load_design,
        load_job,
        load_machine,
        make_design,
        plan,
        plan_folder,
        simulate,
    )

__all__ = [
    "CheckResult",
    "Design",
    "DryRun",
    "InputError",
    "Job",
    "Machine",
    "WinderError",
    "check",
    "load_design",
    "load_job",
    "load_machine",
    "make_design",
    "plan",
    "plan_folder",
    "simulate",
]


def __getattr__(name: str) -> Any:
    """Load the API on first use, so that a command pays only for what it needs."""
    if name not in __all__:
        raise AttributeError(f"module 'winder' has no attribute {name!r}")
    from importlib import import_module

    return getattr(import_module("winder.api"), name)
