"""Jobs and packs that several of these tests read, each made once."""

import csv
import io
from functools import cache
from pathlib import Path

import ezdxf
import pypdf

from winder.design.load import design_from_data, load_design
from winder.design.machine import load_machine
from winder.design.shipped import shipped_files
from winder.job.mandrel import job_mandrel
from winder.planning.plan import plan


def links(pattern, start, to, layers=1, **keys):
    return {"pattern": pattern, "from": start, "to": to, "layers": layers, **keys}


def beam(width=110, depth=220, bottom=2, top=2, **tables):
    return {
        "format": 1,
        "name": "Test",
        "beam": {"length": 700, "width": width, "depth": depth, "cover": 20},
        "bars": {"diameter": 10, "bottom": bottom, "top": top},
        "links": [links("zigzag", 100, 600, spacing=125)],
    } | tables


def _bar(name, diameter, y, depth):
    return {"id": name, "diameter": diameter, "y": y, "depth": depth}


_SLOPE = {"linear": [[0, 180], [900, 250]]}
DESIGNS = {
    "free": {
        "format": 1,
        "name": "Free section",
        "beam": {"length": 900, "width": 260, "depth": 300, "cover": 20},
        "bar": [
            _bar("apex", 10, 0, 35) | {"removed": True},
            _bar("west", 12, -95, 130),
            _bar("south-west", 16, -50, _SLOPE),
            _bar("south-east", 16, 70, _SLOPE),
            _bar("core", 10, -35, 140),
        ],
        "links": [
            links("zigzag", 100, 400, 3, spacing=150, corner_radius=14),
            links("spiral", 550, 800, pitch=110),
        ],
        "helix": [{"id": "end", "count": 4}],
    },
    # The bars bow outwards, so a long diagonal runs inside them where the spacers stand.
    "belly": beam(
        width={"parabola": [[0, 110], [350, 170], [700, 110]]},
        links=[{"pattern": "list", "layers": 4, "at": [{"top": 180, "bottom": 520}]}],
    ),
    "flat": beam(bottom=1, top=1),
    "bar-on-axis": beam(bottom=3, depth={"linear": [[0, 137], [700, 250]]}),
    "tube": beam(links=[links("vertical", 100, 600, spacing=12)]),
}


def design_of(data):
    return design_from_data(data, Path("design.toml"))


@cache
def job(name):
    design = design_of(DESIGNS[name]) if name in DESIGNS else None
    return plan(design or load_design(shipped_files("designs")[name]), load_machine())


@cache
def mandrel(name):
    return job_mandrel(job(name))


def csv_rows(data):
    return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))


def dxf_document(data):
    return ezdxf.read(io.StringIO(data.decode()))


def pdf_text(data):
    pages = pypdf.PdfReader(io.BytesIO(data)).pages
    return " ".join(" ".join(page.extract_text() for page in pages).split())
