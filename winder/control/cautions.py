"""What the operator must know before winding a job that has passed its dry run."""

from dataclasses import dataclass

from winder.job.records import Manifest
from winder.proof.dry_run import NOT_PROVED
from winder.proof.result import DryRun
from winder.structure.warning import check_warning


@dataclass(frozen=True)
class Cautions:
    doubts: tuple[str, ...] = ()  # reasons not to wind it, which take the place of a plain pass
    omissions: tuple[str, ...] = ()  # what the dry run does not cover


def cautions(manifest: Manifest, result: DryRun) -> Cautions:
    is_sound = manifest.helix or (manifest.structure and manifest.structure.passed)
    failure = None if is_sound else check_warning(manifest.design)
    doubts = (*filter(None, [failure]), *(text for text in result.omissions if text == NOT_PROVED))
    return Cautions(doubts, tuple(text for text in result.omissions if text not in doubts))
