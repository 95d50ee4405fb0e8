"""The verdict against a table of shear tests on FRP-reinforced beams with no links.

The table is a CSV file with the columns shape (R is rectangular), ad, d, b, fc, rho (a fraction),
E, fu and V, the shear at failure. Units are mm, MPa and kN.
"""

import argparse
import csv
import math
from collections.abc import Iterator
from pathlib import Path
from statistics import mean, stdev
from typing import NamedTuple

from benchmarks.report import Table
from winder.design.schema import Design
from winder.structure.check import check_design

_COLUMNS = ("ad", "d", "b", "fc", "rho", "E", "fu", "V")
_RANGES = {"under 2.5": (0, 2.5), "2.5 to 4": (2.5, 4), "4 and over": (4, math.inf)}


class Ratios(NamedTuple):
    """Measured over predicted shear."""

    span_to_depth: float
    verdict: float
    csa: float


def design_of(test: dict[str, float]) -> Design:
    """Two equal loads, and two bars that have the test's area between them."""
    depth, width, area = test["d"], test["b"], test["rho"] * test["b"] * test["d"] / 2
    diameter, reach = math.ceil(math.sqrt(4 * area / math.pi)), test["ad"] * depth
    length = 2 * reach + 3 * depth
    material = {"area": area, "modulus": test["E"], "strength": test["fu"]}
    bars = [
        {"id": name, "y": y, "depth": below, "diameter": size, "material": material}
        | {"removed": name == "top"}
        for name, y, below, size in (
            ("left", -width / 4, depth, diameter),
            ("right", width / 4, depth, diameter),
            ("top", 0, diameter, diameter),
        )
    ]
    loading = {"supports": [depth, length - depth], "add_self_weight": False}
    data = {
        "format": 1,
        "name": "Test",
        "beam": {"length": length, "width": width, "depth": depth + diameter + 5, "cover": 1},
        "bar": bars,
        "concrete": {"strength": test["fc"]},
        "loading": loading | {"points": [depth + reach, length - depth - reach]},
    }
    return Design.model_validate(data)


def read_tests(path: Path) -> Iterator[dict[str, float]]:
    """The rows that are rectangular and complete."""
    with path.open(encoding="utf-8-sig", newline="") as file:
        for row in csv.DictReader(file):
            if row["shape"] == "R" and all(row[key] for key in _COLUMNS):
                yield {key: float(row[key]) for key in _COLUMNS}


def ratios_of(test: dict[str, float]) -> Ratios:
    result, total_kn = check_design(design_of(test)), 2 * test["V"]
    return Ratios(test["ad"], total_kn / result.design.shear_kn, total_kn / result.csa.shear_kn)


def shear_table(path: Path) -> Table:
    def cells(values: list[float]) -> list[str]:
        spread = stdev(values) / mean(values) if len(values) > 1 else 0
        return [f"{mean(values):.2f}", f"{spread:.0%}", str(sum(value < 1 for value in values))]

    found, rows = list(map(ratios_of, read_tests(path))), []
    for name, (least, most) in (_RANGES | {"all": (0, math.inf)}).items():
        if group := [each for each in found if least <= each.span_to_depth < most]:
            _, verdict, csa = map(list, zip(*group, strict=True))
            rows.append([name, str(len(group)), *cells(verdict), *cells(csa)])
    each = ["COV", "Over-predicted"]
    header = ["a/d", "Beams", "Verdict, mean", *each, "CSA nominal, mean", *each]
    return Table("Beams with no links", header, rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path)
    print(shear_table(parser.parse_args().table))


if __name__ == "__main__":
    main()
