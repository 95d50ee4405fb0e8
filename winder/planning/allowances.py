"""How far from its station a corner may be, and how much of that is kept back for the mandrel."""

REST_MM = 2.0  # where it comes to rest
UNSLID_MM = 6.0  # where it lands, should the tow not slide at all
ON_STOP_MM = 1.5  # how far the band may land onto a stop, on a true rig
# Of each of the three, for the mandrel's deflection, where the cage leaves that much.
RESERVE_MM = 0.5
LEAST_SLIDE_MM = 0.5  # a corner that would slide further gets a stop
