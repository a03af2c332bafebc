"""The paper's example, and what the author's package finds in public data."""

import json

import numpy as np
import pytest
from scipy.signal import windows

import antimode as am
from antimode.features.bootstrap import measured_span

PAPER = {"min_height": 0.06, "ripple": 0.10, "min_length": 20}


def spans(features):
    return [(feature.start, feature.stop) for feature in features]


def fingerprint(analysis, pvalues=True):
    return [
        (
            f.start,
            f.stop,
            getattr(f, "support_start", 0),
            getattr(f, "index", 0),
            *tuple(test.pvalue for test in f.tests.values() if pvalues),
        )
        for found in analysis.signals.values()
        for f in found.peaks + found.flats
    ]


def test_meuse(om):
    analysis = am.analyze_spacing(om, **PAPER, rng=0)
    found = analysis.interval
    assert (analysis.n, analysis.n_missing, found.width, len(found.signal)) == (153, 2, 15, 138)
    assert [(p.index, p.support_start, p.support_stop) for p in found.peaks] == [
        (26, 21, 40),
        (128, 81, 135),
    ]
    assert spans(found.peaks) == [(14, 42), (41, 136)]
    assert [p.location for p in found.peaks] == pytest.approx([5.0, 13.0], abs=0.1)

    def column(test, name):
        return [getattr(peak.tests[test], name) for peak in found.peaks]

    assert column("run_count", "n") == [27, 94]
    assert column("run_count", "statistic") == [21, 59]
    assert column("run_count", "pvalue") == pytest.approx([0.862, 0.269], abs=5e-4)
    assert column("longest_run", "statistic") == [3, 8]
    assert column("longest_run", "pvalue")[0] == pytest.approx(0.950, abs=5e-4)
    assert column("longest_run", "pvalue")[1] == pytest.approx(0.0872, abs=5e-5)
    chain = am.MarkovChain.fit(am.signed_differences(found.signal))
    masses = [chain.longest_run(28).pmf(3), chain.longest_run(95).pmf(8)]
    assert masses == pytest.approx([0.3219, 0.0493], abs=5e-5)
    assert column("permutation", "statistic") == [4, 14]
    assert column("permutation", "pvalue")[0] == pytest.approx(0.003, abs=0.002)
    assert column("permutation", "pvalue")[1] == pytest.approx(0.069, abs=0.011)
    assert column("bootstrap", "pvalue")[0] == pytest.approx(0.82, abs=0.015)
    assert column("bootstrap", "pvalue")[1] == pytest.approx(0.003, abs=0.002)
    assert spans(found.flats) == [(31, 80), (81, 110)]
    ends = [end for flat in found.flats for end in (flat.low, flat.high)]
    assert ends == pytest.approx([5.3, 7.2, 7.3, 9.2], abs=0.1)
    assert all(flat.tests["bootstrap"].pvalue < 0.001 for flat in found.flats)


def test_a_found_feature_is_tested_as_the_analysis_does(om):
    found = am.analyze_spacing(om + 1000, **PAPER, rng=3).interval
    y, peak, flat = found.signal, found.peaks[1], found.flats[0]
    assert am.run_height_test(y, peak, rng=3) == peak.tests["permutation"]
    assert am.peak_bootstrap_test(y, peak, pool=found.pool, rng=3) == peak.tests["bootstrap"]
    assert am.flat_bootstrap_test(y, flat, pool=found.pool, rng=3) == flat.tests["bootstrap"]


def on_dimodals_pool(signal, feature):
    """Our bootstrap, on the pool and the span that Dimodal's `excur.ntop` leaves."""
    steps = np.diff(signal)
    count = min(8, round(len(steps) / 10))
    changes = np.abs(np.diff(steps))
    largest = np.argsort(-changes.round(9), kind="stable")[:count]
    early, late = largest[largest < count // 2], largest[largest >= len(changes) - count // 2] + 1
    is_peak = isinstance(feature, am.Peak)
    start, stop = measured_span(feature) if is_peak else (feature.start, feature.stop)
    start, stop = max(start, early.max(initial=-1) + 1), min(stop, late.min(initial=len(steps)) + 1)
    test = am.peak_bootstrap_test if is_peak else am.flat_bootstrap_test
    return test(signal, start, stop, pool=np.delete(steps, [*early, *late]), rng=0).pvalue


@pytest.mark.parametrize("case", range(10))
@pytest.mark.parametrize("scaled", [True, False])
def test_dimodal(case, scaled, shared, public):
    reference = json.loads(shared("reference/dimodal.json").read_text())[case]
    x, scale = public(reference["file"][:-4], reference["column"]), reference["scale"]
    analysis = am.analyze_spacing(np.round(x * scale) / (1 if scaled else scale), rng=0)
    for name, found in analysis.signals.items():
        theirs = reference[name]
        assert found.width == theirs["width"]
        assert found.signal * (1 if scaled else scale) == pytest.approx(theirs["signal"], rel=1e-4)
        peaks, flats = list(found.peaks), list(found.flats)
        if "differs" in theirs and reference["column"] == "copper":
            assert spans([flats.pop()]) == [(58, 89)]
        elif "differs" in theirs:
            assert (peaks.pop().index, theirs["peaks"].pop()["index"]) == (85, 94)
        chain = am.MarkovChain.fit(am.signed_differences(found.signal))
        for ours, other in zip(peaks + flats, theirs["peaks"] + theirs["flats"], strict=True):
            for key in other.keys() & vars(ours).keys():
                assert getattr(ours, key) == other[key]
            if other["p_bootstrap"] is not None:
                pvalue, expected = on_dimodals_pool(found.signal, ours), other["p_bootstrap"]
                assert abs(pvalue - expected) < (0.01 if expected < 0.15 else 0.09)
            if "runs" in other:
                count, longest = ours.tests["run_count"], ours.tests["longest_run"]
                assert (count.statistic, longest.statistic) == (other["runs"], other["longest_run"])
                if other["p_run_count"] is not None and count.variance > 0:
                    assert count.pvalue == pytest.approx(other["p_run_count"], abs=1e-5)
                mass = chain.longest_run(longest.n + 1).pmf(longest.statistic)
                assert mass == pytest.approx(other["longest_run_point_mass"], abs=1e-5)


@pytest.mark.parametrize("data", ["meuse", "waiting", "normal", "rounded and large"])
def test_units_and_order_change_nothing(data, om, faithful):
    rng = np.random.default_rng(1)
    x = {
        "meuse": om,
        "waiting": faithful["waiting"].to_numpy(dtype=float),
        "normal": rng.normal(size=400),
        "rounded and large": rng.poisson(9, 8000) / 10,
    }[data]
    expected = fingerprint(am.analyze_spacing(x, rng=5))
    assert expected
    for other in (10 * x, x / 100, x + 1000, x * 1e-16, x - 5, rng.permutation(x)):
        assert fingerprint(am.analyze_spacing(other, rng=5)) == expected
    assert fingerprint(am.analyze_spacing(x, rng=5, workers=1)) == expected


@pytest.mark.parametrize("column", ["om", "cadmium", "copper", "zinc"])
@pytest.mark.parametrize("settings", [{}, PAPER])
def test_float32_gives_the_same_features(column, settings):
    x = am.load_example("meuse")[column].to_numpy()
    single, double = (am.analyze_spacing(x.astype(t), **settings) for t in ("f4", "f8"))
    assert fingerprint(single, pvalues=False) == fingerprint(double, pvalues=False)


@pytest.mark.parametrize(("n", "width"), [(100, 15), (20_000, 3000), (70_000, 500)])
def test_windows_are_scipys_and_the_fft_is_exact_beside_a_wild_value(n, width):
    x = np.append(np.random.default_rng(2).normal(size=n - 1), -1e30)
    for kernel, weights in {
        "kaiser": windows.kaiser(width, 3.3953),
        "bartlett": windows.bartlett(width + 2)[1:-1],
        "hann": windows.hann(width + 2)[1:-1],
        "hamming": windows.hamming(width),
        "gaussian": windows.gaussian(width, (width - 1) / 6),
        "blackman": windows.blackman(width + 2)[1:-1],
    }.items():
        expected = np.convolve(np.diff(np.sort(x)), weights / weights.sum(), mode="valid")
        np.testing.assert_allclose(
            am.lowpass_spacing(x, width=width, kernel=kernel), expected, 1e-7
        )


@pytest.mark.parametrize(
    ("theirs", "ours"), [("hanning", "hann"), ("triangular", "bartlett"), ("normal", "gaussian")]
)
def test_dimodals_kernel_names(theirs, ours, om):
    assert am.analyze_spacing(om, kernel=theirs, rng=0) == am.analyze_spacing(
        om, kernel=ours, rng=0
    )
    assert np.array_equal(
        am.lowpass_spacing(om, kernel=theirs), am.lowpass_spacing(om, kernel=ours)
    )


def test_locations_are_mid_quantiles():
    x = np.array([1, 1, 1, 2, 4, 4, 7, 8, 8, 8, 8, 9])
    found = am.analyze_spacing(x, interval_width=2).interval
    ranks = np.arange(0, 11, 0.25)
    expected = np.interp(ranks, [1, 3, 4.5, 6, 8.5, 11], [1, 2, 4, 7, 8, 9])
    assert found.locate(ranks - 1) == pytest.approx(expected)
