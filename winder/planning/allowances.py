"""How far from its station a corner may be, and how much of that is kept back for the mandrel."""

REST_MM = 2.0  # where it comes to rest
UNSLID_MM = 6.0  # where it lands, should the tow not slide at all
ON_STOP_MM = 1.5  # how far the band may land onto a stop, on a true rig
LEAST_SLIDE_MM = 0.5  # a finished corner that would slide further gets a stop
_LEAST_RESERVE_MM, _MOST_RESERVE_MM = 0.5, 0.9
_RESERVE_PER_MM = 0.9 / 4000


def reserve_mm(beam_length_mm: float) -> float:
    """How much of each limit is left for the mandrel's deflection, where the cage allows."""
    return min(max(_RESERVE_PER_MM * beam_length_mm, _LEAST_RESERVE_MM), _MOST_RESERVE_MM)
