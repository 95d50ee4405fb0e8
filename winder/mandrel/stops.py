"""The parts that stop wet tow from sliding along a bar."""

from typing import Literal

from winder.mandrel.parts import Corner


class Tie(Corner):
    side: Literal["left", "right"]  # of the corner at x; left is towards station 0
