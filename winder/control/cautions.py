"""What the operator must know before winding a job that has passed its dry run."""

from dataclasses import dataclass
from pathlib import Path

from winder.job.records import Manifest
from winder.job.source import stale_notice
from winder.proof.dry_run import NOT_PROVED
from winder.proof.result import DryRun
from winder.structure.warning import check_warning


@dataclass(frozen=True)
class Cautions:
    doubts: tuple[str, ...] = ()  # reasons not to wind it, which take the place of a plain pass
    omissions: tuple[str, ...] = ()  # what the dry run does not cover


def cautions(manifest: Manifest, result: DryRun, folder: Path) -> Cautions:
    is_sound = manifest.helix or (manifest.structure and manifest.structure.passed)
    failure = None if is_sound else check_warning(manifest.design)
    unproved = NOT_PROVED if NOT_PROVED in result.omissions else None
    doubts = tuple(filter(None, [failure, unproved, stale_notice(manifest, folder)]))
    return Cautions(doubts, tuple(text for text in result.omissions if text not in doubts))
