"""The quick sums and selections, against plain ones; and the tests that wait to be read."""

import numpy as np
import pytest

import antimode as am
from antimode.features import tested
from antimode.signal.boxes import quantile, running_mean
from antimode.signal.memory import MEMORIES, Memory
from antimode.signal.ramp_sums import Ramps

R = np.random.default_rng


@pytest.mark.parametrize("n", [1, 2, 7, 50])
def test_quantiles_and_running_means(n):
    values = R(n).normal(size=n).round(1)
    for share in (0, 0.2, 0.5, 1):
        assert quantile(values, share) == pytest.approx(np.quantile(values, share))
    for width in (2, 5, 80):
        windows = (values[max(0, at - width // 2) : at - width // 2 + width] for at in range(n))
        assert running_mean(values, width) == pytest.approx([own.mean() for own in windows])


@pytest.mark.parametrize("row", [0, 30, len(MEMORIES) - 1])
def test_the_sums_of_ramps(row):
    ramps, memory = Ramps.of(40, 40), Memory(row, R(0).uniform(1, 3, 40))
    every, rows = [*range(len(ramps.starts))], R(1).normal(size=(2, 40))
    whitened = memory.whiten(ramps.shapes(every))
    assert ramps.whitened(every, memory) == pytest.approx(whitened, abs=1e-9)
    assert ramps.norms(memory) == pytest.approx(np.square(whitened).sum(axis=1))
    assert ramps.products(rows) == pytest.approx(rows @ ramps.shapes(every).T)


def test_the_papers_tests_run_when_read_and_in_any_order(monkeypatch):
    y = R(0).normal(size=300) + 9 * np.exp(-((np.arange(300) - 99) ** 2) / 40)
    y[200:250] = 0
    expected = am.analyze_signal(y, rng=0).to_dict()
    with monkeypatch.context() as patch:
        patch.delattr(tested, "bootstrap")
        patch.delattr(tested, "permute_runs")
        found = am.analyze_signal(y, rng=0)
        assert "1 peak" in str(found) and "1 flat" in str(found)
    y[:] = 0
    assert all("bootstrap" in own.tests for own in (*found.flats, *found.peaks[::-1]))
    assert found.to_dict() == expected
