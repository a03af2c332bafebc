"""Very many values on a fine grid."""

import numpy as np
import pytest

import antimode as am
from antimode.recording import spreading
from antimode.recording.rounding.fine_grid import FineGrid
from antimode.recording.samples.scales import Scale
from antimode.recording.samples.tally import Tally
from antimode.recording.samples.transforms import LINEAR

N = 400_000
BY_CHANCE = {
    "decimals": lambda rng: rng.normal(size=N).round(5),
    "full cells": lambda rng: rng.integers(150_000, size=N),
    "detection limits": lambda rng: rng.normal(size=N).clip(-1, 1.5).round(5),
    "two modes": lambda rng: rng.normal(np.repeat([0, 4], N // 2)).round(5),
}
BY_RECORDING = {
    "repeated rows": lambda rng: np.repeat(rng.random(N // 2), 2).round(6),
    "an inner pile": lambda rng: np.append(rng.random(N).round(6), np.full(300, 0.3)),
    "heaps": lambda rng: np.append(rng.random(N).round(6), rng.random(5000).round(2)),
}


@pytest.mark.parametrize("name", BY_CHANCE | BY_RECORDING)
def test_only_chance_ties_skip_the_diagnosis(name):
    tally = Tally.of((BY_CHANCE | BY_RECORDING)[name](np.random.default_rng(0)))
    assert (FineGrid.of(tally, Scale(LINEAR), 1e-6) is not None) == (name in BY_CHANCE)


@pytest.mark.parametrize("name", ["detection limits", "two modes"])
def test_the_answer_is_that_of_the_diagnosis(name, monkeypatch):
    x = BY_CHANCE[name](np.random.default_rng(1))
    quick = am.find_modes(x, n_resamples=99, rng=0).main
    monkeypatch.setattr(spreading.FineGrid, "of", lambda *given: None)
    slow = am.find_modes(x, n_resamples=99, rng=0).main
    assert (quick.piles, quick.resolution) == (slow.piles, slow.resolution)
    shares = [mode.share for mode in slow.modes]
    assert [mode.share for mode in quick.modes] == pytest.approx(shares, abs=0.003)


@pytest.mark.parametrize("cells", [50, 250_000, 10**7])
def test_a_large_tally_is_numpys_and_leaves_its_input_alone(cells):
    x = np.sort(np.random.default_rng(0).integers(cells, size=N)).astype(float)
    given = x.copy()
    tally = Tally.of(given)
    assert np.array_equal([tally.values, tally.counts], np.unique(x, return_counts=True))
    assert np.array_equal(given, x)
