"""Reading and saving the page's two files, without harm to what is on the disk."""

import codecs
import hashlib
import os
import re
from contextlib import suppress
from itertools import count
from pathlib import Path, PurePosixPath
from typing import Any, Protocol

from winder import limits
from winder.design.shipped import BUILT_IN, shipped_files
from winder.design.text import decode
from winder.errors import InputError
from winder.files import read_bytes, write_files
from winder.pipeline.save import SavedJobs
from winder.views.editor.requests import Paper

_ENCODINGS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)


class Jobs(Protocol):
    """The console's jobs folder, which refuses any name that leads out of it."""

    root: Path

    def path(self, name: str) -> Path: ...
    def name(self, path: Path) -> str: ...
    def source(self, name: str, shipped: dict[str, Path]) -> Path: ...
    def job_folder(self, name: str) -> Path: ...
    def folder_for(self, design_name: str, machine_name: str) -> Path: ...
    def outdated_warnings(self, saved: SavedJobs) -> list[str]: ...
    def sources(self) -> dict[str, Any]: ...


def path_of(jobs: Jobs, name: str) -> Path:
    """Of a TOML file in the jobs folder, or of a built-in machine."""
    if not name.startswith(BUILT_IN) and PurePosixPath(name).suffix.lower() != ".toml":
        raise InputError("this is not a TOML file", "Give a name that ends in .toml.", file=name)
    return jobs.source(name, shipped_files("machines"))


def read_paper(jobs: Jobs, name: str) -> tuple[Paper, str]:
    """The file, and a stamp that changes whenever it does."""
    raw = read_bytes(path_of(jobs, name), limits.MAX_TOML_BYTES)
    return Paper(file=name, text=decode(raw, name).text), _stamp(raw)


def stamp_of(jobs: Jobs, name: str) -> str:
    """Empty if there is no such file."""
    return _stamp(_content(path_of(jobs, name)))


def would_overwrite(jobs: Jobs, paper: Paper, stamp: str) -> bool:
    """Whether saving would replace something other than what was read with `stamp`."""
    old = _content(path_of(jobs, paper.file))
    return old is not None and _stamp(old) != stamp and _encoded(paper.text, old) != old


def is_on_disk(jobs: Jobs, paper: Paper) -> bool:
    old = _content(path_of(jobs, paper.file))
    return old is not None and _encoded(paper.text, old) == old


def save_paper(jobs: Jobs, paper: Paper) -> None:
    """In the file's own encoding and line ends. One whose text is the same is not touched."""
    if is_on_disk(jobs, paper):
        return
    if paper.file.startswith(BUILT_IN):
        raise InputError("this comes with Winder", "Save it under another name.", file=paper.file)
    path = path_of(jobs, paper.file)
    old = _content(path)
    if old is not None and not os.access(path, os.W_OK):
        raise InputError("the file is read-only", "Save it under another name.", file=paper.file)
    mode = None if old is None else path.stat().st_mode
    write_files({path: _encoded(paper.text, old or b"")})
    if mode is not None:
        with suppress(OSError):
            path.chmod(mode)


def free_name(jobs: Jobs, wanted: str, taken: frozenset[str] = frozenset()) -> str:
    """A plain name like `wanted`, in the same folder, that no file has."""
    place = PurePosixPath(wanted)
    stem = re.sub(r"[^\w.]+", "-", place.stem)[:80].strip("-.") or "beam"
    names = (
        (place.parent / f"{stem}{f'-{number}' * (number > 1)}{place.suffix}").as_posix()
        for number in count(1)
    )
    return next(n for n in names if n not in taken and not os.path.lexists(jobs.root / n))


def _content(path: Path) -> bytes | None:
    return read_bytes(path, limits.MAX_TOML_BYTES) if os.path.lexists(path) else None


def _stamp(raw: bytes | None) -> str:
    return "" if raw is None else hashlib.sha256(raw).hexdigest()


def _encoded(text: str, old: bytes) -> bytes:
    try:
        before = decode(old, "")
    except InputError:
        return text.encode(errors="replace")
    if before.text == text:
        return old
    plain = (b"", "cp1252" if before.guessed else "utf-8")
    mark, encoding = next((pair for pair in _ENCODINGS if old.startswith(pair[0])), plain)
    if "\r\n".encode(encoding) in old:
        text = text.replace("\n", "\r\n")
    try:
        return mark + text.encode(encoding)
    except UnicodeEncodeError:  # a letter that the old code page lacks
        return text.encode(errors="replace")
