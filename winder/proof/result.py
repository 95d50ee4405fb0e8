"""The dry run's verdict, on the tow and on the mandrel together."""

from dataclasses import dataclass

from simulator.frame.results import FrameRun
from simulator.tow import results


@dataclass(frozen=True)
class DryRun(results.DryRun):
    """Wherever its verdict is shown, so are its `omissions`."""

    frame: FrameRun | None = None  # none where the mandrel is taken as rigid

    @property
    def mandrel_proved(self) -> bool:
        """Whether the verdict covers the mandrel's deflection and strength."""
        return self.frame is not None
