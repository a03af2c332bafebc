"""Small versions of the studies of areas, centres and screenings of series."""

import many_series
import measures
import pytest
from study import least, most


@pytest.mark.parametrize(
    "name",
    ["pairs with tails of 2, snr 50", "pairs of bells, x at random", "tails of 2 on a decay"],
)
def test_areas(name):
    assert measures.area_errors(name, measures.AREAS[name], 10, jobs=1)[0] >= 0.9


@pytest.mark.parametrize("snr", [5, 500])
def test_centres(snr):
    covered = measures.coverage("bells", measures.CENTRES["bells"], snr, 25, jobs=1)
    assert least(0.94, 200) <= covered <= most(0.95, 200)


@pytest.mark.parametrize(
    "name", [n for n in many_series.QUESTIONS if n.endswith(("white noise", "fail"))]
)
def test_a_screening_finds_the_real_series_and_few_others(name):
    true, false = many_series.discoveries(name, 0, n_blank=60, n_real=20)
    assert true >= 18 and false <= 3
