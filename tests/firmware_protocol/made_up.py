"""A firmware that does not exist, said in one module as a real one would be."""

from firmware_protocol.firmware import Firmware


class Bobbin(Firmware):
    name = "bobbin"
    title = "Bobbin OS"
    has_rotary_axis = False
    longest_move_s = 0.1

    def comment(self, text):
        return f"; {text}"

    def preamble(self):
        return [*super().preamble(), "G61"]

    def stop(self, mark):
        return [self.comment(mark), "M5", "M0"]

    def ending(self):
        return ["M30"]
