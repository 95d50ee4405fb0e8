"""Plan, prove and wind FRP shear cages for concrete beams.

The names in `__all__` are the public API. Everything in the packages below is internal.
"""

import importlib.util
import sys
from contextlib import suppress
from importlib import import_module
from importlib.machinery import PathFinder
from pathlib import Path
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
    return getattr(import_module("winder.api"), name)


def _load_if_hidden(name: str) -> None:
    """Load our package `name` past a user's own module of that name, and leave the name to theirs.

    Python looks for `simulator.rig` among the loaded modules before it looks for `simulator`, so
    once every module of ours is loaded, `from simulator.rig import ...` needs no parent.
    """
    loaded = sys.modules.get(name)
    theirs = getattr(loaded, "__spec__", None) if loaded else importlib.util.find_spec(name)
    ours = PathFinder.find_spec(name, [str(Path(__file__).parent.parent)])
    if not (ours and ours.loader and ours.origin) or not (loaded or theirs):
        return
    if theirs and theirs.origin and Path(theirs.origin).resolve() == Path(ours.origin).resolve():
        return
    import pkgutil

    their_folders = (theirs.submodule_search_locations if theirs else None) or []
    their_parts = {part.name for part in pkgutil.iter_modules(their_folders)}
    our_parts = {part.name for part in pkgutil.iter_modules(ours.submodule_search_locations)}
    if theirs and (shared := sorted(our_parts & their_parts)):
        raise ImportError(
            f"Your package {name} ({theirs.origin}) hides Winder's own of that name, and both "
            f"have a module {shared[0]}. Rename your package."
        )
    package = sys.modules[name] = importlib.util.module_from_spec(ours)
    try:
        ours.loader.exec_module(package)
        for part in pkgutil.walk_packages(package.__path__, f"{name}."):
            with suppress(ImportError):  # one that this system lacks fails when it is needed
                import_module(part.name)
    finally:
        del sys.modules[name]
        if loaded:
            sys.modules[name] = loaded


_load_if_hidden("firmware_protocol")
_load_if_hidden("simulator")
