"""Brings the content of any released job.json up to the present records, in memory.

The file is never rewritten: a journal names its job by the fingerprint of the bytes.
"""

from collections.abc import Callable
from typing import Any

from winder.job.records import JOB_FORMAT

Content = dict[str, Any]

# By the format that each step starts from. A new format adds the step from the one before.
_STEPS: dict[int, Callable[[Content], Content]] = {}


def migrated(content: Content) -> Content:
    """`content` must have a format from 1 to JOB_FORMAT."""
    for released in range(content["format"], JOB_FORMAT):
        content = _STEPS[released](content)
    return content
