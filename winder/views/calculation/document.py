"""The calculation's pages: verdict, inputs, each check worked through, and signatures."""

import io
from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

from matplotlib.figure import Figure
from reportlab.lib.colors import black
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.platypus import Flowable, KeepTogether, Spacer
from reportlab.platypus import Table as Grid

from winder.structure import report
from winder.structure.requirements.rule import fig
from winder.structure.result import CheckResult, Requirement
from winder.version import __version__
from winder.views.calculation import figures
from winder.views.calculation.inputs import input_rows
from winder.views.shop.sheet import page
from winder.views.shop.tables import Table

_SECOND_HAND = "†"
_TEXT = ParagraphStyle("text", fontName=page.REGULAR, fontSize=8, leading=10.8, spaceAfter=2)
_STRONG = ParagraphStyle("strong", _TEXT, fontName=page.BOLD, fontSize=9, leading=12, spaceBefore=8)
_STEP = ParagraphStyle("step", _TEXT, leftIndent=24, firstLineIndent=-12)
_ITEM = ParagraphStyle("item", _TEXT, leftIndent=12, bulletFontName=page.REGULAR, bulletFontSize=8)
_VERDICT = ParagraphStyle(
    "verdict", _STRONG, fontSize=11, leading=14, borderWidth=1, borderColor=black, borderPadding=5
)
_LONGEST_ROW = 1500  # characters: a row of a table cannot run over a page
_SYMBOLS = (
    "Units are N, mm and MPa unless stated, and x runs from the beam's left end. Af, Ef, ff and "
    "ffu are the tension bars' area, modulus, stress and aged strength; d is their depth and db "
    "their diameter. b is the width in compression, bw the web's least, h the overall depth and z "
    "the lever arm. Mu and Vu are factored. Av is one leg's area, fv its stress and α its angle; "
    "β is the bars' slope, except in the crack width. In bond, l is the embedded length, C the "
    "lesser of the cover to the centre and half the spacing (at most 3.5 db), and α is 1.5 for a "
    "top bar."
)


def calculation_pdf(result: CheckResult, day: date | None = None) -> bytes:
    """Dated today, unless `day` is given."""
    page.load_fonts()
    dated = (day or date.today()).isoformat()

    def build(pages: int) -> tuple[bytes, int]:
        source = f"Winder {__version__} · {dated} · design {result.fingerprint}"
        return page.a4_pdf(
            _story(result, dated, pictures),
            result.name,
            lambda at: f"{source} · page {at} of {pages}",
            subject="Structural calculation",
        )

    drawn = figures.drawing, figures.strength_plots, figures.requirement_plots
    pictures = [_png(draw(result)) for draw in drawn]
    return build(build(0)[1])[0]


def _story(result: CheckResult, dated: str, pictures: Sequence[bytes]) -> list[Flowable]:
    drawing, strengths, others = (page.image(png, 125 * mm) for png in pictures)
    demand = "Demand is the black line and capacity is grey; a dot marks where each governs."
    return [
        *_summary(result, dated),
        *page.heading("2. The beam", 125 * mm),
        drawing,
        *page.heading("3. Inputs"),
        *_inputs(result),
        *page.heading("4. Assumptions"),
        *_items(result.assumptions),
        *page.heading("5. Demand and capacity along the beam", 125 * mm),
        _text(f"The worst of every combination and pattern of the loads. {demand}"),
        strengths,
        others,
        *page.heading("6. The checks", 60 * mm),
        _text(_SYMBOLS),
        *(_check(number, each, result) for number, each in enumerate(result.requirements, start=1)),
        *_beside_the_verdict(result),
        _signatures(result),
    ]


def _summary(result: CheckResult, dated: str) -> list[Flowable]:
    heading, *rows = report.requirement_rows(result)
    for number, (row, each) in enumerate(zip(rows, result.requirements, strict=True), start=1):
        row[0] = f"6.{number}  {each.name} {_SECOND_HAND * each.second_hand}"
    combinations = "; ".join(result.design.combinations)
    story = [
        page.title(result.name),
        _text(
            f"Structural calculation by Winder {__version__}, on {dated}. The design's fingerprint "
            f"is {result.fingerprint}: it changes with any input."
        ),
        Spacer(0, 2 * mm),
        page.paragraph(report.verdict(result), _VERDICT),
        Spacer(0, 3 * mm),
        *_items(failure.message for failure in result.failures),
        *page.heading("1. What was checked"),
        _text(
            f"Factored loads: {combinations}."
            if combinations
            else "The loads have no magnitudes: demand is the most that flexure and shear allow."
        ),
        _table([heading, *rows]),
        _text(
            f"{_SECOND_HAND} The clause is second-hand: the code's own text was not read. Confirm "
            "it in the code before you sign."
        ),
        page.paragraph("What was not checked", _STRONG),
        *_items(result.not_checked),
    ]
    if result.warnings:
        story += [page.paragraph("Warnings", _STRONG), *_items(w.message for w in result.warnings)]
    return story


def _inputs(result: CheckResult) -> list[Flowable]:
    rows = [
        (name if start == 0 else "", text[start : start + _LONGEST_ROW])
        for name, text in input_rows(result.cage.design)
        for start in range(0, len(text), _LONGEST_ROW)
    ]
    story: list[Flowable] = [page.facts(rows)]
    if result.links:
        links = [
            (
                link.id,
                *_stations(link.top, link.bottom),
                link.strength.layers,
                link.strength.radius_mm,
            )
            for link in result.links
        ]
        table = Table(("Link", "Top", "Bottom", "Layers", "Radius"), [*links])
        story += page.schedule("The links, by their stations at the bars", table, minor=True)
        story += _titled(report.LINKS_TITLE, report.link_rows(result))
        story.append(
            _text(
                f"fv, the stress used, is the least of 0.004 Ev, the corner's strength and ACI's "
                f"formula for it, (0.05 r/d + 0.3) × the straight strength {_SECOND_HAND}. The "
                "checks age the last two. Tested strengths are Spadea's, in Yang (2018) Table 6.2."
            )
        )
    return story


def _stations(top: float | None, bottom: float | None) -> tuple[float | str, float | str]:
    return ("spiral", "") if top is None or bottom is None else (round(top, 1), round(bottom, 1))


def _check(number: int, rule: Requirement, result: CheckResult) -> Flowable:
    where = [f"at x = {rule.x_mm:.0f}"] if rule.x_mm is not None else []
    where += [f"under {rule.loads}"] if rule.loads else []
    marked = f" {_SECOND_HAND} Second-hand." * rule.second_hand
    sizes = f"{fig(rule.demand)} / {fig(rule.capacity)} {rule.unit}"
    outcome = report.outcome(rule, result) + f". {rule.remedy}" * (not rule.passed)
    return KeepTogether(
        [
            page.paragraph(f"6.{number}  {rule.name}", _STRONG),
            _text(f"Source: {rule.source}.{marked}"),
            _text(f"Rule: {rule.equation}"),
            *([_text(f"It governs {', '.join(where)}.")] if where else []),
            *(page.paragraph(line, _STEP) for line in rule.working),
            page.paragraph(
                f"Ratio = {sizes} = {report.ratio_text(rule)}: {outcome}",
                ParagraphStyle("ratio", _TEXT, fontName=page.BOLD),
            ),
        ]
    )


def _beside_the_verdict(result: CheckResult) -> list[Flowable]:
    return [
        *page.heading("7. Beside the verdict", 60 * mm),
        *_items(report.findings(result)),
        *_titled(report.loads_title(result), report.load_rows(result)),
        *_titled(report.ANCHORAGE_TITLE, report.anchorage_rows(result)),
        *_items(result.notes),
    ]


def _signatures(result: CheckResult) -> Flowable:
    rows = [["", "Name", "Qualification", "Date", "Signature"]]
    rows += [[role, "", "", "", ""] for role in ("Designed", "Checked")]
    style: list[Any] = [
        ("GRID", (0, 0), (-1, -1), 0.5, "black"),
        ("FONT", (0, 0), (-1, -1), page.BOLD, 8),
        ("VALIGN", (0, 0), (-1, -1), "MIDDLE"),
    ]
    widths = [page.WIDTH * share for share in (0.12, 0.25, 0.2, 0.13, 0.3)]
    return KeepTogether(
        [
            page.heading("8. Signatures")[-1],
            _text(f"For design {result.fingerprint}. {report.verdict(result)}"),
            _text("This calculation is no approval until a qualified engineer has signed it."),
            Grid(rows, widths, [6 * mm, 13 * mm, 13 * mm], style=style, spaceBefore=4),
        ]
    )


def _text(text: str) -> Flowable:
    return page.paragraph(text, _TEXT)


def _items(texts: Iterable[str]) -> list[Flowable]:
    return [page.paragraph(text, _ITEM, "•") for text in texts]


def _titled(title: str, rows: Sequence[Sequence[str]]) -> list[Flowable]:
    return [KeepTogether([page.paragraph(title, _STRONG), _table(rows)])]


def _table(rows: Sequence[Sequence[str]]) -> Flowable:
    """Under a heading row: the first column to the left, and the others to the right."""
    style: list[Any] = [
        ("FONT", (0, 0), (-1, -1), page.REGULAR, 8),
        ("FONT", (0, 0), (-1, 0), page.BOLD, 8),
        ("ALIGN", (1, 0), (-1, -1), "RIGHT"),
        ("LINEBELOW", (0, 0), (-1, -1), 0.25, "grey"),
        ("LEFTPADDING", (0, 0), (0, -1), 0),
        ("TOPPADDING", (0, 0), (-1, -1), 1.5),
        ("BOTTOMPADDING", (0, 0), (-1, -1), 2),
    ]
    style += [("FONT", (0, n), (-1, n), page.BOLD, 8) for n, r in enumerate(rows) if "FAIL" in r]
    cells = [[page.printable(cell) for cell in row] for row in rows]
    return Grid(cells, style=style, hAlign="LEFT", repeatRows=1, spaceAfter=6)


def _png(figure: Figure) -> bytes:
    stream = io.BytesIO()
    figure.savefig(stream, format="png", dpi=220, facecolor="white")
    return stream.getvalue()
