"""Parts of a drawing as detailers make them. The beam is 3000 by 400, its soffit on y = 0."""

from itertools import pairwise

import ezdxf
from ezdxf.enums import TextEntityAlignment

from winder.design.cad.draft import Options
from winder.design.cad.importer import import_cad

EVEN = list(range(100, 2901, 200))
ZONED = [*range(50, 951, 100), *range(1100, 1901, 200), *range(2050, 2951, 100)]


class Pen:
    """With `one_layer`, everything goes on layer 0, whichever is asked for."""

    def __init__(self, folder, one_layer=False, units=4):
        self.document = ezdxf.new("R2010", setup=["linetypes"], units=units)
        self.space = self.document.modelspace()
        self.path, self.one_layer = folder / "beam.dxf", one_layer

    def on(self, layer, **more):
        return {"layer": "0" if self.one_layer else layer, **more}

    def path_of(self, layer, *points, close=False, **more):
        return self.space.add_lwpolyline(points, close=close, dxfattribs=self.on(layer, **more))

    def lines(self, layer, *points, **more):
        for start, end in pairwise(points):
            self.space.add_line(start, end, dxfattribs=self.on(layer, **more))

    def box(self, layer, left, low, right, high, exploded=False):
        corners = [(left, low), (right, low), (right, high), (left, high)]
        if exploded:
            self.lines(layer, *corners, corners[0])
        else:
            self.path_of(layer, *corners, close=True)

    def text(self, words, x, y, height=40):
        text = self.space.add_text(words, height=height, dxfattribs=self.on("Text"))
        text.set_placement((x, y), align=TextEntityAlignment.MIDDLE_CENTER)

    def dimension(self, start, end, base, text="<>", angle=0, **style):
        style = {"dimtxt": 40, "dimasz": 20, "dimlfac": 1, **style}
        self.space.add_linear_dim(
            base, start, end, text=text, angle=angle, override=style, dxfattribs=self.on("Dims")
        ).render()

    def outline(self, y=0, length=3000, exploded=False):
        self.box("Concrete", 0, y, length, y + 400, exploded)

    def links(self, stations=EVEN, y=0, cover=25):
        for x in stations:
            self.lines("Stirrups", (x, y + cover), (x, y + 400 - cover))

    def hatch(self, left, low, right, high):
        hatch = self.space.add_hatch(dxfattribs=self.on("Hatch"))
        hatch.paths.add_polyline_path([(left, low), (right, low), (right, high), (left, high)])

    def section(self, x=3500, width=250, bottom=3, legs=2):
        self.box("Concrete", x, 0, x + width, 400)
        self.box("Stirrups", x + 26, 26, x + width - 26, 374)
        for count, y, radius in ((bottom, 38, 8), (2, 364, 6)):
            for index in range(count):
                centre = x + 38 + index * (width - 76) / (count - 1), y
                self.space.add_circle(centre, radius, dxfattribs=self.on("Rebar"))
        if legs == 4:
            self.box("Stirrups", x + 85, 26, x + width - 85, 374)

    def save(self):
        self.document.saveas(self.path)
        return self.path

    def read(self, **options):
        return import_cad(self.save(), Options(**options))


def stations_of(imported):
    links = imported.design.links[0].at or ()
    assert all(link.top == link.bottom for link in links)
    return [link.top for link in links]


def size_of(imported):
    beam = imported.design.beam
    return beam.length, *(depth for _, depth in beam.depth.points)
