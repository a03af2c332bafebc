"""Very many values on a fine grid."""

import numpy as np
import pytest

import antimode as am
from antimode.recording.rounding import excerpt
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
    "a void": lambda rng: np.append(rng.random(N // 2), 1.01 + rng.random(N // 2)).round(6),
    "repeated rows": lambda rng: np.repeat(rng.random(N // 2), 2).round(6),
    "an inner pile": lambda rng: np.append(rng.random(N).round(6), np.full(3000, 0.3)),
    "heaps": lambda rng: np.append(rng.random(N).round(6), rng.random(40_000).round(2)),
}


SAMPLES = BY_CHANCE | BY_RECORDING


@pytest.mark.parametrize("name", SAMPLES)
def test_the_excerpt_and_the_rest_make_up_the_sample(name):
    x = np.sort(SAMPLES[name](np.random.default_rng(0))).astype(float)
    part = excerpt.Excerpt.of(Tally.of(x), Scale(LINEAR))
    assert len(part.tally.values) < 50_000 and part.tally.n + part.rest[0][1][-1] == len(x)
    points = np.linspace(x[0], x[-1], 5001) + 5e-7
    read = np.append(0, np.cumsum(part.tally.counts))[part.tally.values.searchsorted(points)]
    # The finest intervals in the middle hold 256 values.
    assert np.abs(read + np.interp(points, *part.rest[0]) - x.searchsorted(points)).max() < 20


@pytest.mark.parametrize("name", ["decimals", "full cells"])
def test_chance_ties_cost_nothing(name):
    recording = am.modality_test(SAMPLES[name](np.random.default_rng(2)), rng=0).recording
    assert recording.n_effective > 0.99 * N and not (recording.is_guessed or recording.piles)


@pytest.mark.parametrize("name", ["detection limits", "two modes", *BY_RECORDING])
def test_the_answer_is_that_of_the_whole(name, monkeypatch):
    x = SAMPLES[name](np.random.default_rng(1))
    quick = am.find_modes(x, alpha=0.01, rng=0).main
    monkeypatch.setattr(excerpt, "MANY", np.inf)
    slow = am.find_modes(x, alpha=0.01, rng=0).main
    assert (quick.piles, quick.resolution) == (slow.piles, slow.resolution)
    assert quick.favoured == ((0.01,) if name == "heaps" else ())
    shares = [mode.share for mode in slow.modes]
    assert [mode.share for mode in quick.modes] == pytest.approx(shares, abs=0.003)
    if name in ("repeated rows", "heaps"):
        assert quick.n_effective == pytest.approx(slow.n_effective, rel=0.05)


def test_more_heaps_than_are_read_dig_no_hole():
    rng = np.random.default_rng(0)
    x = rng.normal(size=10**6)
    x[::2] = x[::2].round(4)
    assert am.modality_test(x, rng=0).pvalue > 0.2


@pytest.mark.parametrize("cells", [50, 250_000, 10**7])
def test_a_large_tally_is_numpys_and_leaves_its_input_alone(cells):
    x = np.sort(np.random.default_rng(0).integers(cells, size=N)).astype(float)
    given = x.copy()
    tally = Tally.of(given)
    assert np.array_equal([tally.values, tally.counts], np.unique(x, return_counts=True))
    assert np.array_equal(given, x)
