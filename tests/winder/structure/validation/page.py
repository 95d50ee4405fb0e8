"""Write docs/validation.md: `python -m tests.winder.structure.validation.page`."""

from functools import cache
from pathlib import Path
from statistics import mean, stdev

from tests.winder.structure.validation.beams import BEAMS, design_of
from tests.winder.structure.validation.published import SLIPS, figures
from winder.structure.check import check_design

PAGE = Path(__file__).resolve().parents[4] / "docs" / "validation.md"
COMMAND = "python -m tests.winder.structure.validation.page"
# The table is not ours to ship, so these are pasted from `python -m benchmarks.shear_tests`.
SHEAR_TESTS = """\
Measured over predicted shear, for the rectangular beams in Deyu Liang's collection of published
tests (hunter137/FRP-RC-Shear on GitHub), each under two equal loads and with no self-weight. Three
of those that are over-predicted look mistyped. To repeat it, save the table as CSV and run
`python -m benchmarks.shear_tests TABLE.csv`.

| a/d | Beams | Verdict, mean | COV | Over-predicted | CSA nominal, mean | COV | Over-predicted |
| --- | --- | --- | --- | --- | --- | --- | --- |
| under 2.5 | 191 | 8.34 | 48% | 0 | 2.65 | 56% | 4 |
| 2.5 to 4 | 348 | 2.89 | 43% | 3 | 1.13 | 29% | 130 |
| 4 and over | 175 | 2.34 | 30% | 1 | 1.13 | 30% | 55 |
| all | 714 | 4.21 | 80% | 4 | 1.54 | 69% | 189 |
"""
MODELS = ("Verdict", "ACI", "CSA", "MCFT")


@cache
def checked():
    return tuple((beam, check_design(design_of(beam))) for beam in BEAMS)


def predicted_kn(result, model, *, shear_only=False):
    """The lesser of a model's flexural and shear loads; None where it has no answer."""
    if model == "MCFT" and not result.mcft:
        return None
    loads = {"Verdict": result.design, "ACI": result.aci, "CSA": result.csa, "MCFT": result.mcft}
    flexure = (result.aci if model == "MCFT" else loads[model]).flexure_kn
    return loads[model].shear_kn if shear_only else min(flexure, loads[model].shear_kn)


def table(heading, rows):
    return "\n".join(
        "| " + " | ".join(row) + " |" for row in (heading, ["---"] * len(heading), *rows)
    )


def statistics(*, shear_only):
    beams = [pair for pair in checked() if pair[0].failure == "shear" or not shear_only]
    rows = []
    for model in MODELS:
        loads = [(b.failed_kn, predicted_kn(r, model, shear_only=shear_only)) for b, r in beams]
        ratios = [measured / predicted for measured, predicted in loads if predicted]
        spread = f"{mean(ratios):.2f}", f"{stdev(ratios) / mean(ratios):.0%}", f"{min(ratios):.2f}"
        rows.append([model, str(len(ratios)), *spread, str(sum(ratio < 1 for ratio in ratios))])
    return table(["Model", "Beams", "Mean", "COV", "Lowest", "Over-predicted"], rows)


def yangs_record():
    ratios = [beam.failed_kn / beam.yang_aci_kn for beam in BEAMS if beam.failure == "shear"]
    return f"a mean of {mean(ratios):.2f} and a COV of {stdev(ratios) / mean(ratios):.0%}"


def beam_by_beam():
    rows = []
    for beam, result in checked():
        loads = [predicted_kn(result, model) for model in MODELS]
        ratios = [f"{beam.failed_kn / load:.2f}" if load else "-" for load in loads]
        shears = f"{result.aci.shear_kn:.0f}", f"{beam.yang_aci_kn:.0f}"
        rows.append([beam.name, beam.failure, f"{beam.failed_kn:g}", *ratios, *shears])
    return table(["Beam", "Failure", "Measured, kN", *MODELS, "ACI shear, kN", "Yang's"], rows)


def layouts():
    def names(belongs):
        return ", ".join(beam.name for beam in BEAMS if belongs(beam))

    return table(
        ["Beams", "Published", "Assumed"],
        [
            [names(lambda beam: not beam.layers), "No links", "Nothing"],
            [
                names(lambda beam: beam.spacing),
                "Layers and spacing",
                "An upright at each support; a diagonal from each top to the next bottom",
            ],
            [
                names(lambda beam: beam.angles),
                "Layers, angles and the link ratio in the shear span",
                "A bottom corner at each support; the spacing that gives that ratio",
            ],
        ],
    )


@cache
def sag_ratios():
    """Measured over predicted, at the load at which each T beam had sagged by span/240.

    Its own weight counts in the cracking, but the gauges were zeroed under it.
    """
    ratios = {}
    for beam in (beam for beam in BEAMS if beam.span_240_kn):
        design = design_of(beam)

        def sag_mm(total_kn, design=design):
            loading = design.loading.model_copy(update={"point_dead": total_kn / 5})
            loaded = check_design(design.model_copy(update={"loading": loading}))
            return loaded.deflection.service_mm

        ratios[beam.name] = 12.5 / (sag_mm(beam.span_240_kn) - sag_mm(1e-6))
    return ratios


def deflections():
    ratios = sag_ratios()
    rows = [["Ratio", *(f"{ratio:.2f}" for ratio in (*ratios.values(), mean(ratios.values())))]]
    return table(["Beam", *ratios, "Mean"], rows)


def slip_loads():
    slipped = [(beam, result) for beam, result in checked() if beam.failure == "end slip"]
    loads = [min(end.slip_load_kn for end in result.anchorage) for _, result in slipped]
    return table(
        ["Beam", *(beam.name for beam, _ in slipped)],
        [
            ["Measured, kN", *(f"{beam.failed_kn:g}" for beam, _ in slipped)],
            ["Predicted", *(f"{load:.0f}" for load in loads)],
        ],
    )


def reproductions():
    rows = []
    for name in dict.fromkeys(figure.table for figure in figures()):
        group = [figure for figure in figures() if figure.table == name]
        worst = max(abs(figure.reproduced / figure.published - 1) for figure in group)
        rows.append([name, str(len(group)), f"{worst:.1%}", SLIPS.get(name, "")])
    return table(["Table", "Figures", "Largest difference", "Slip"], rows)


def slips():
    rows = [
        [f.table, f.what, f"{f.published:g}", f"{f.reproduced:.1f}", f"{f.mended:.1f}"]
        for f in figures()
        if f.mended is not None
    ]
    return table(["Table", "Figure", "Published", "With the slip", "Without"], rows)


def page():
    return f"""\
# Validation

How [`winder check`](structure.md) compares with 25 tested beams, and its equations with published
tables. This page is generated: `{COMMAND}`.

The tests and tables are from Yang (2018), PhD thesis, University of Bath, and from Spadea, Orr,
Nanni and Yang (2017). Winder wound none of these cages. The sample is small, all from one
laboratory and all of carbon; only the P beams were tested in pairs.

## Measured over predicted load

Above 1 is safe. *Verdict* is ACI with its strength factors, which decides pass or fail. *ACI* and
*CSA* are nominal, with Yang's revisions. *MCFT* needs links, takes ACI's flexure, and is nowhere
taken as less than ACI.

All beams, against the lesser of the flexural and the shear load:

{statistics(shear_only=False)}

The beams that failed in shear, against the shear load:

{statistics(shear_only=True)}

These leave out end slip, which is below. Measured loads leave out the beam's own weight, which
lowers the ratios a little.

{beam_by_beam()}

The last two columns differ because Yang smears the links and checks one section, 50 mm from the
support. Winder counts the legs across a crack at every section, the support's included, and takes
the concrete's share from the whole flange's neutral axis. So it is much lower where links are far
apart or the support is shallow, and it scatters more: over the beams that failed in shear, Yang's
ACI loads give {yangs_record()}.

TP2-1 shows why the legs are counted. Its uprights are 150 mm apart where the effective depth is
97, so the crack from the support meets one diagonal and no upright. TP2-2 has the same link ratio
at half the spacing, and carried half as much again. Smeared links give the two the same load.

## Link layouts that had to be assumed

No link's position was published as a number, so **every layout with links is partly assumed**.

{layouts()}

In each, the pattern runs on from the supports to the middle of the loads, and the cage is as
wide and tall as the cover allows. The T beams' overhangs are taken as level. T2-1 and T2-2 are
given three whole bars, though their middle bar stopped short.

## Deflection

Measured over predicted sag of the T beams, at the load at which each had sagged by span/240. The
gauges are taken to have been zeroed under the beam's own weight. **The factor k = 0.8 on the
cracking moment was chosen with these beams in view**, so this is no independent test.

{deflections()}

## End slip

The beams that failed by slip, against the nominal slip load with ACI's development equation. That
allows these bars about half of what they held; `loading.tested_anchorage` takes a tested value.

{slip_loads()}

## Beams with no links

{SHEAR_TESTS}
## Published tables

The tests give Winder's equations the authors' own inputs, and allow 2%, or 7% for Yang's 7.3. They
cover the ACI and S806 columns of Spadea's Table 6, the ACI columns of Yang's 4.12, 5.3 and 6.4,
P2's MCFT load in 4.12, his bar forces in 7.3, his slip load, Krall's 27 strut-and-tie loads and
Kobraei's worked example. For Yang's 4.9 and 6.3 they cover the failure loads; for Spadea's 3 and 5,
the values that are calculated and not measured.

{reproductions()}

These figures are reached through a slip, with our value beside theirs. `winder check` makes none
of the slips.

{slips()}

Yang also rounds the materials (one concrete strength for a series, and one link modulus), and
takes Ec as 22000 (fc/10)^0.33 where Winder takes 4700 √fc.
"""


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
