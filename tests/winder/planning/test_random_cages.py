"""Whatever the windable cage, the tow model finds that the program lays exactly it."""

import math

from hypothesis import Phase, example, given, settings
from hypothesis import strategies as st

from tests.winder.cages import TAPER, design, free_bars, listed, machine
from winder.pipeline.proving import proved_plan
from winder.proof.dry_run import dry_run


def taper(middle, share):
    return {"parabola": [[0, middle * share], [750, middle], [1500, middle * share]]}


@st.composite
def rows_of_bars(draw):
    top = draw(st.integers(1, 3))
    bars = {"top": top, "bottom": draw(st.integers(2, 5))}
    depth = draw(st.integers(180, 260))
    # At the smaller shares, the axis of rotation is outside the section at the beam's ends.
    beam = {
        "depth": taper(depth, draw(st.floats(0.4, 1))),
        "width": taper(170, draw(st.floats(1, 1.3))),
    }
    return {"beam": beam, "bars": bars}


@st.composite
def ring_of_bars(draw):
    count, phase = draw(st.integers(3, 8)), draw(st.floats(0, 1))
    half_width, half_depth = draw(st.integers(60, 110)), draw(st.integers(70, 120))
    share = draw(st.floats(0.7, 1))
    places = []
    for index in range(count):
        angle = math.tau * (index + phase + draw(st.floats(-0.15, 0.15))) / count
        below = half_depth * (1 + math.sin(angle))
        depth = {
            "parabola": [[0, 40 + share * below], [750, 40 + below], [1500, 40 + share * below]]
        }
        places.append((half_width * math.cos(angle), depth))
    return {"beam": {"width": 300, "depth": 320}, "bar": free_bars(*places)}


@st.composite
def links(draw):
    """Each link shares its top or bottom corners with the one before, or stands apart."""
    top = bottom = draw(st.integers(150, 400))
    chosen = []
    for _ in range(draw(st.integers(1, 6))):
        chosen.append(
            (top, bottom, draw(st.integers(1, 3)), draw(st.sampled_from([5, 5, 7.5, 10])))
        )
        step = draw(st.integers(40, 90))
        if draw(st.booleans()):
            top = bottom = max(top, bottom) + 2 * step
        elif top == bottom:
            bottom += step
        else:
            top = bottom
    return listed(*chosen)


@settings(max_examples=20, phases=[Phase.explicit, Phase.generate])  # shrinking takes minutes
@given(rows_of_bars() | ring_of_bars(), links())
@example({"beam": {"depth": TAPER}}, listed((40, 80, 2), (80, 80, 1, 7), (1460, 1460, 1)))
def test_random_cages_are_laid_exactly(section, links):
    job = proved_plan(design(links, **section), machine())
    result = dry_run(job)
    if not any("will fail" in warning for warning in job.manifest.warnings):
        assert [str(finding) for finding in result.findings] == []
    assert result.tally.exact
    assert [link.designed for link in result.tally.links] == [at["layers"] for at in links["at"]]
