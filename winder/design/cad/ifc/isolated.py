"""Reading a model in a process of its own: a bad file can crash or hang the library."""

import os
import pickle
import subprocess
import sys
from pathlib import Path

from winder import limits
from winder.design.cad.draft import Options
from winder.design.cad.ifc import library
from winder.design.cad.ifc.member import Member
from winder.errors import InputError

_REMEDY = "Export the one beam and its reinforcement again."


def read_isolated(path: Path, options: Options) -> Member:
    if not library.is_installed():
        raise InputError(library.MISSING, library.how_to_install())
    # Only this Winder, and none of the modules that lie in the user's folder.
    home = str(Path(__file__).resolve().parents[4])
    start = f"import sys; sys.path.insert(0, {home!a}); from {__name__} import serve; serve()"
    try:
        done = subprocess.run(
            [sys.executable, "-P", "-c", start],
            input=pickle.dumps((path, options)),
            capture_output=True,
            timeout=limits.MAX_IFC_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired as error:
        problem = f"the model takes over the limit of {limits.MAX_IFC_SECONDS} s to read"
        raise InputError(problem, _REMEDY) from error
    if done.returncode:
        why = done.stderr.decode("ascii", "replace").strip().rpartition("\n")[2][:120]
        raise InputError(f"the IFC library failed on this model ({why or 'it crashed'})", _REMEDY)
    result: Member | InputError = pickle.loads(done.stdout)
    if isinstance(result, InputError):
        raise result
    return result


def serve() -> None:
    """The other process: a request on its input, and the answer on its output."""
    with os.fdopen(os.dup(1), "wb") as answer:
        os.dup2(2, 1)  # the library prints
        from winder.design.cad.ifc.model import read_member

        result: Member | InputError
        try:
            result = read_member(*pickle.load(sys.stdin.buffer))
        except InputError as error:
            result = error
        pickle.dump(result, answer)
