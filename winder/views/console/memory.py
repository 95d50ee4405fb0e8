"""What a console keeps for the next one on the same jobs folder: its job, port and tablets."""

import hashlib
import json
import secrets
import threading
import time
from contextlib import suppress

from pydantic import BaseModel, ValidationError

from winder.errors import InputError
from winder.files import read_bytes, write_files
from winder.views.console.jobs import JobsFolder

MEMORY_NAME = ".winder-console.json"
PAIRED_S = 30 * 24 * 3600
_MOST_PAIRED = 50
_MOST_BYTES = 100_000


class _Kept(BaseModel):
    format: int = 1
    job: str = ""
    port: int = 0
    paired: dict[str, float] = {}  # when each ends, by the hash of its key, which opens nothing


class Memory:
    """A file that cannot be read or written costs only the convenience."""

    def __init__(self, jobs: JobsFolder) -> None:
        # Cookies are shared between a computer's ports, and so between its consoles.
        self.cookie_name = f"winder-{_digest(str(jobs.root))[:12]}"
        self._jobs = jobs
        self._kept = _Kept()
        self._lock = threading.Lock()
        with suppress(InputError, ValidationError):
            self._kept = _Kept.model_validate_json(read_bytes(jobs.path(MEMORY_NAME), _MOST_BYTES))

    @property
    def job(self) -> str:
        return self._kept.job

    @property
    def port(self) -> int | None:
        return self._kept.port if 0 < self._kept.port < 65536 else None

    def keep_job(self, name: str) -> None:
        self._change(job=name)

    def pair(self, port: int) -> str:
        """A new key, for a browser that has shown the token on this port."""
        key, latest = secrets.token_urlsafe(24), list(self._kept.paired.items())[1 - _MOST_PAIRED :]
        self._change(paired=dict(latest) | {_digest(key): time.time() + PAIRED_S}, port=port)
        return key

    def is_paired(self, key: str) -> bool:
        return self._kept.paired.get(_digest(key), 0.0) > time.time()

    def unpair(self) -> None:
        self._change(paired={})

    def _change(self, **changes: object) -> None:
        with self._lock:
            before, self._kept = self._kept, self._kept.model_copy(update=changes)
            if self._kept != before:
                with suppress(InputError):
                    text = json.dumps(self._kept.model_dump())
                    write_files({self._jobs.path(MEMORY_NAME): text.encode()})


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()
