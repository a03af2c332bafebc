"""The normal law of a long tied sequence's rises and falls."""

import itertools

import numpy as np
import pytest

import antimode as am
from antimode.runs.phase_counts import TiedLaw, _phase_rates, tally_phases, tally_shuffles

R = np.random.default_rng
N = 50_000
TIED = {
    "rounded": lambda rng: rng.normal(size=N).round(1),
    "two levels": lambda rng: rng.integers(2, size=N),
    "a rare level": lambda rng: rng.choice(3, N, p=[0.495, 0.495, 0.01]),
    "mostly zeros": lambda rng: rng.random(N) * (rng.random(N) < 0.4),
}


def test_the_rates_are_those_of_every_sequence_weighed():
    shares, means = np.array([0.2, 0.3, 0.25, 0.25]), []
    for n in (7, 8, 9):
        rows = np.array([*itertools.product(range(4), repeat=n)])
        means.append(shares[rows].prod(axis=1) @ tally_phases(rows))
    # What one more value adds comes near the rates quickly.
    assert means[2] - means[1] == pytest.approx(_phase_rates(shares), abs=0.002)


@pytest.mark.parametrize("name", TIED)
def test_the_law_is_that_of_shuffles(name):
    ranks = np.unique(TIED[name](R(0)), return_inverse=True)[1]
    law, rng = TiedLaw.of(ranks, 0), R(1)
    tallies = np.vstack([tally_shuffles(ranks, rng, 50) for _ in range(12)])
    deviations = tallies.std(axis=0)
    assert (np.abs(law.means - tallies.mean(axis=0)) <= 0.2 * deviations + 1e-6).all()
    assert np.sqrt(law.covariances.diagonal()) == pytest.approx(deviations, rel=0.12)


@pytest.mark.parametrize("test", [am.up_down_test, am.wallis_moore_test])
def test_it_serves_long_sequences_and_sees_dependence(test):
    noise = R(2).normal(size=N + 1)
    free, bound = noise[1:].round(1), (noise[1:] + 0.1 * noise[:-1]).round(1)
    assert test(bound, rng=0).pvalue < 0.001 and test(free, rng=0).method == "normal"
    shuffled = test(free, method="permutation", n_resamples=999, rng=0)
    assert test(free, rng=0).pvalue == pytest.approx(shuffled.pvalue, abs=0.2)
    assert test(free[:5000], rng=0).method == shuffled.method == "permutation"


def test_a_length_of_phase_that_is_rare_needs_shuffles():
    assert TiedLaw.of(R(0).choice(3, N, p=[0.4995, 0.4995, 0.001]), 0) is None
