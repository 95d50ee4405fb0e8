import pytest

from tests.winder.structure.validation.published import figures


@pytest.mark.parametrize("figure", figures(), ids=lambda figure: f"{figure.table}: {figure.what}")
def test_published_figure_is_reproduced(figure):
    assert float(figure.reproduced) == pytest.approx(figure.published, rel=figure.within)
