"""Cuts in labelled real samples, beside the usual methods. Usage: samples.py FOLDER

The folder has a CSV file for each entry of its labels.json, with `value` and perhaps `count`.
"""

import json
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import signal, stats
from shapes import Floats
from study import print_table

import antimode as am

MOST_VALUES = 20_000  # that a peer is given of a histogram, at evenly spaced ranks
MOST_COMPONENTS = 8


@dataclass
class Sample:
    name: str
    label: dict[str, Any]
    table: pd.DataFrame

    @cached_property
    def found(self) -> am.ModeAnalysis:
        options = self.label["options"]
        return am.find_modes(self.table["value"], counts=self.table.get("count"), **options, rng=0)

    @cached_property
    def points(self) -> Floats:
        """On the scale that we test, so that the peers have the same help."""
        tally = self.found.tally
        size = min(tally.n, MOST_VALUES)
        ranks = (np.arange(size) + 0.5) * tally.n / size
        return self.found.transform.forward(
            tally.values[np.cumsum(tally.counts).searchsorted(ranks)]
        )

    def is_right(self, cuts: Any) -> bool:
        label = self.label
        is_placed = all(any(low <= cut <= high for cut in cuts) for low, high in label["cuts"])
        return is_placed and label["least_modes"] <= len(cuts) + 1 <= label["most_modes"]


# Gives the cuts for a number of groups, or for None chooses the number too.
Method = Callable[[Sample, int | None], Any]


def ours(sample: Sample, k: int | None) -> list[float]:
    return [gap.location for gap in (sample.found.split(k) if k else sample.found.main).gaps]


def otsu(sample: Sample, k: int | None) -> Any:
    """Its search of all thresholds is too slow for many classes, unless the bins are few."""
    from skimage.filters import threshold_multiotsu

    if k is None:
        return None
    cuts = threshold_multiotsu(sample.points, k, nbins=256 if k < 5 else 48)
    return sample.found.transform.back(cuts)


def gaussian_mixture(sample: Sample, k: int | None) -> Any:
    """A cut lies where the likeliest component changes between two neighbouring means."""
    from sklearn.mixture import GaussianMixture

    x = stats.zscore(sample.points)[:, None]
    sizes = [k] if k else range(1, MOST_COMPONENTS + 1)
    fits = [GaussianMixture(size, n_init=3, random_state=0).fit(x) for size in sizes]
    best = min(fits, key=lambda fit: fit.bic(x))
    order, cuts = best.means_.ravel().argsort(), []
    for low, high in pairwise(order):
        grid = np.linspace(best.means_[low], best.means_[high], 1000)
        chances = best.predict_proba(grid)
        cuts.append(grid[min(np.count_nonzero(chances[:, low] > chances[:, high]), 999), 0])
    return sample.found.transform.back(sample.points.mean() + sample.points.std() * np.array(cuts))


def density_minima(sample: Sample, k: int | None) -> Any:
    """SciPy's kernel density at its default width, and its most prominent minima.

    Stray values make minima too, so those under 1 % as prominent as the top is high are dropped.
    """
    grid = np.linspace(sample.points[0], sample.points[-1], 1000)
    heights = stats.gaussian_kde(sample.points)(grid)
    minima, about = signal.find_peaks(-heights, prominence=0 if k else 0.01 * heights.max())
    minima = minima[np.argsort(-about["prominences"])][: k - 1 if k else None]
    return sample.found.transform.back(grid[minima])


METHODS: dict[str, Method] = {
    "antimode": ours,
    "Otsu": otsu,
    "Gaussian mixture": gaussian_mixture,
    "kernel density's minima": density_minima,
}


def read_samples(folder: Path) -> Iterator[Sample]:
    for name, label in sorted(json.loads((folder / "labels.json").read_text("utf-8")).items()):
        yield Sample(name, label, pd.read_csv(folder / f"{name}.csv"))


def results(samples: list[Sample], method: Method, *, is_told: bool) -> dict[str, bool]:
    """On samples of one population or with a valley; if told the number, of several classes."""
    own = [s for s in samples if s.label["kind"] != ("one" if is_told else "overlap")]
    cuts = [method(s, s.label["least_modes"] if is_told else None) for s in own]
    return {s.name: s.is_right(c) for s, c in zip(own, cuts, strict=True) if c is not None}


if __name__ == "__main__":
    samples, rows = list(read_samples(Path(sys.argv[1]))), []
    for title, method in METHODS.items():
        found = [results(samples, method, is_told=is_told) for is_told in (False, True)]
        rows.append(
            [title, *(f"{sum(own.values())} of {len(own)}" if own else "" for own in found)]
        )
        if method is ours:
            print("Missed:", *([name for name in own if not own[name]] for own in found), sep="\n")
    print_table(["right", "choosing the number", "told the number"], rows)
