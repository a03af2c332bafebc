"""Every form of histogram takes one path."""

import numpy as np
import pandas as pd
import pytest

import antimode as am

R = np.random.default_rng


def le(x, counts, **options):
    return am.find_modes(pd.Series(x, name="le"), counts=counts, **options, rng=0)


def test_both_edges_give_what_one_edge_gives():
    edges = np.geomspace(1, 1e6, 41)
    counts = np.histogram(np.r_[R(0).lognormal(4.6, 0.5, 3000), R(1).lognormal(8, 1, 2000)], edges)[
        0
    ]
    forms = [
        am.find_modes(edges, counts=counts, rng=0),
        am.find_modes(edges, counts=counts.cumsum(), cumulative=True, rng=0),
        am.find_modes(edges[1:], counts=counts, edges="upper", rng=0),
        am.find_modes(edges[:-1], counts=counts, edges="lower", rng=0),
    ]
    for found in forms:
        assert (found.scale, found.gaps, found.modes) == ("log", forms[0].gaps, forms[0].modes)
        assert any("widen by factors" in note for note in found.notes)
    assert forms[0].n_modes == 2 and forms[0].gaps[0].location in edges


@pytest.mark.parametrize("period", [None, 24])
@pytest.mark.parametrize("empty", [1, 2, 3, 4])
def test_cuts_lie_on_even_edges(empty, period):
    hump = [10, 60, 200, 400, 200, 60, 10]
    counts = np.array([*hump, *[0] * empty, *hump, *[0] * (10 - empty)])
    found = am.find_modes(np.arange(25), counts=counts, period=period, rng=0)
    assert found.n_modes == 2 and [(m.count, m.share) for m in found.modes] == [(940, 0.5)] * 2
    assert all(gap.location % 1 == 0 for gap in (*found.gaps, *found.split(5).gaps))


EDGES = [0.01, 0.05, 0.1, 0.25, 0.5, 1, 2.5, np.inf]


@pytest.mark.parametrize("options", [{}, {"edges": "upper", "cumulative": True}])
def test_totals_that_fall_slightly_are_mended(options):
    found = le(EDGES, [100, 900, 1000, 1010, 1900, 3000, 3001, 3000], **options)
    assert (found.n, found.cumulative, found.n_modes) == (3001, True, 2)
    assert any("fall by up to 1 at inf" in note for note in found.notes)


@pytest.mark.parametrize(
    ("counts", "n"),
    [
        ([300, 900, 1000], 1000),
        ([5, 4, 300, 900, 1000], 1000),
        ([300, 900, 700], 1900),
        ([5, 40, 10, 2, 3000], 3057),
    ],
)
def test_only_counts_that_plainly_fall_are_the_buckets_own(counts, n):
    assert le(EDGES[-len(counts) :], counts).n == n


def test_totals_from_above_are_mended_too():
    totals = [999, 1000, 600, 590, 300, 20]
    found = am.find_modes(np.arange(6), counts=totals, edges="lower", cumulative=True, rng=0)
    assert found.tally.buckets.counts.tolist() == [0, 400, 10, 290, 280, 20]


@pytest.mark.parametrize("scale", ["log", "asinh"])
def test_a_very_full_open_bucket_is_cut_without_overflow(scale):
    edges, counts = [0.01, 0.1, 1, 10, 100, np.inf], [3, 1, 0, 0, 1, 5000]
    split = am.find_modes(edges, counts=counts, edges="upper", scale=scale, rng=0).split(2)
    assert split.gaps[0].location in edges and np.isfinite(split.modes[1].median)
