import pytest
import wide_tables
from shapes import screening_table
from statsmodels.stats.multitest import multipletests
from study import most

import antimode as am


@pytest.fixture(scope="module")
def wide():
    return screening_table(), am.screen(screening_table(), rng=0)


def test_twenty_among_two_thousand(wide):
    screening = wide[1]
    found = {row.column for row in screening.findings}
    assert len(found & set(range(20))) >= 18 and len(found - set(range(20))) <= 3
    frame = screening.to_frame()
    assert frame["pvalue"].is_monotonic_increasing
    assert frame["qvalue"].to_numpy() == pytest.approx(
        multipletests(frame["pvalue"], method="fdr_bh")[1]
    )


def test_a_lone_finding_survives_the_correction(wide):
    screening = am.screen(wide[0][:, 19:420], rng=0)
    assert [row.column for row in screening.findings] == [0]
    assert screening[0].analysis.n_resamples < 401 / 0.05


@pytest.mark.parametrize("mixture", wide_tables.MIXTURES)
def test_small_pvalues_are_rare_among_mixed_shapes(mixture):
    shares = wide_tables.false_findings(wide_tables.MIXTURES[mixture], 3000, seed=0)[1]
    assert (shares <= most(wide_tables.LEVELS, 3000)).all()
