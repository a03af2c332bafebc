"""The areas of peaks: how far each reaches, where those that touch part, and their baseline."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.polynomial.legendre import legvander

from ..base.arrays import Bools, Floats, Ints
from .boxes import running_mean
from .summits import Limits, Summit

FALL = 5
MARKS = [0.5 / FALL**step for step in range(4)]  # of its height, where a side's fall is read
SLOWEST = 2.2  # times as far as the last fall between marks took, as with a Lorentzian
# Of its height, where a side ends in the absence of noise: one that slows, and any other.
FAINTEST, ROUNDED_AWAY = 1e-3, 1e-6
HIDDEN = 0.2  # deviations of the noise, under which a tail is not worth its noise
FLANKS = (4, 1, 1 / 4, 1 / 16)  # the lengths that are tried, over that of the peaks between them
LEAST_FLANK = 3  # points
PLAIN_TERM = 3.0  # standard errors, from which a term of a polynomial is needed
CUTTING = 4.5  # deviations, by which the series must lie under a baseline to push it down
MOST_CHANGE = 1 / 4  # of a peak's rise, by which its flanks may overrule the running baseline


@dataclass(frozen=True, kw_only=True)
class Integrator:
    """Of `values` whose peaks point up. `free` points are in no top that points down."""

    places: Floats
    values: Floats
    running: Floats  # the baseline that the search gave
    deviations: Floats
    free: Bools

    def settled(self, summits: list[Summit]) -> tuple[Floats, list[Limits]]:
        """A tail lifts the running baseline and so hides its own end, which a second pass finds."""
        baseline, limits = self.running, []
        for _ in range(2 if summits else 0):
            limits = self._limits(summits, self.values - baseline)
            baseline = self._under(summits, limits)
        return baseline, limits

    def _limits(self, summits: list[Summit], profile: Floats) -> list[Limits]:
        valleys = [_valley(profile, self.deviations, *pair) for pair in pairwise(summits)]
        bounds = pairwise([0.0, *valleys, len(profile) - 1.0])
        ends = [
            [self._end(summit, profile, bound) for bound in own]
            for summit, own in zip(summits, bounds, strict=True)
        ]
        # A tail that has not ended at the valley runs on under a neighbour that is near.
        for i, valley in enumerate(valleys):
            last, first = ends[i][1], ends[i + 1][0]
            width = min(summits[i].width, summits[i + 1].width)
            if valley in (last, first) and first - last < width:
                ends[i][1] = ends[i + 1][0] = valley
        return [Limits(*own) for own in ends]

    def _end(self, summit: Summit, profile: Floats, bound: float) -> float:
        """A side's fall through the marks that noise leaves clear is carried on, up to `bound`.

        So the end does not depend on where the noise happens to cross the baseline.
        """
        top, height, noise = summit.index, summit.rise, self.deviations[summit.index]
        way, smoothing = 1 if bound > top else -1, int(summit.width / 2) | 1
        rows = top + way * np.arange(int(abs(bound - top)) + 1)
        side, away = (
            running_mean(profile[rows], smoothing),
            abs(self.places[rows] - self.places[top]),
        )
        marks = [*MARKS[:2], *(m for m in MARKS[2:] if m * height > 2 * noise / smoothing**0.5)]
        if side.min() >= marks[-1] * height:
            return bound
        passed = [_crossing(away, side, mark * height) for mark in marks[-3:]]
        # A bell's falls come ever sooner, a decay's at one pace, and a Lorentzian's ever later.
        falls = np.diff(passed)
        slowing = np.clip(falls[-1] / (falls[0] or 1), 1, SLOWEST)
        hidden = np.clip(HIDDEN * noise / height, ROUNDED_AWAY, marks[-1] / 2)
        steps, slow_steps = np.log(marks[-1] / np.maximum(hidden, [0, FAINTEST])) / np.log(FALL)
        further = falls[-1] * max(steps, slow_steps * slowing**slow_steps)
        end = max(1, away.searchsorted(passed[-1] + further))
        return float(rows[end]) if end < len(rows) else bound

    def _under(self, summits: list[Summit], limits: list[Limits]) -> Floats:
        """The baseline, drawn anew under each group of peaks that touch, and eased in beside it."""
        n, free = len(self.values), self.free.copy()
        parted = [i + 1 for i, (a, b) in enumerate(pairwise(limits)) if a.last < b.first]
        groups = [slice(*ends) for ends in pairwise([0, *parted, len(limits)])]
        spans = [Limits(limits[own][0].first, limits[own][-1].last).span for own in groups]
        change = np.zeros(n)
        for span in spans:
            free[span.start + 1 : span.stop - 1], ease = False, (span.stop - span.start) // 2
            change[max(0, span.start - ease) : span.stop + ease] = np.nan
        outside = np.flatnonzero(free)
        for group, span in zip(groups, spans, strict=True):
            tops, rises = np.array([(summit.index, summit.rise) for summit in summits[group]]).T
            most = MOST_CHANGE * np.interp(np.arange(span.start, span.stop), tops, rises)
            width = min(summit.width for summit in summits[group])
            line = self._bridge(outside, span)
            line = self._chord(span, width, most) if line is None else line
            change[span] = (line - self.running[span]).clip(-most, most)
            change[span] += self._sag(span, self.running[span] + change[span], width)
        known = np.flatnonzero(~np.isnan(change))
        return self.running + np.interp(np.arange(n), known, change[known])

    def _sag(self, span: slice, line: Floats, width: float) -> Floats:
        """How far a line must give way, as a taut string would, so as not to cut the series."""
        smoothing, places = int(width / 3) | 1, self.places[span]
        gaps = running_mean(self.values[span] - line, smoothing)
        counts = np.convolve(np.ones(len(gaps)), np.ones(smoothing))[smoothing // 2 :][: len(gaps)]
        cuts = np.where(gaps < -CUTTING * self.deviations[span] / counts**0.5, gaps, 0)
        if not cuts.any():
            return cuts
        from scipy.optimize import isotonic_regression

        steps = np.maximum(np.diff(places), 1e-9 * np.ptp(places) + 1e-300)
        slopes = isotonic_regression(np.diff(cuts) / steps, weights=steps).x
        return cuts[0] + np.append(0, np.cumsum(slopes * steps))

    def _chord(self, span: slice, width: float, most: Floats) -> Floats:
        """From end to end of peaks that lack a flank, unless the baseline under them bends."""
        places, values, running = self.places[span], self.values[span], self.running[span]
        count = max(LEAST_FLANK, min(round(width / 2), len(places) // 4))
        ends = np.s_[:count], np.s_[-count:]
        levels = [min(values[end].mean(), running[end].mean()) for end in ends]
        first, last = (places[end].mean() for end in ends)
        chord = levels[0] + np.diff(levels) * (places - first) / (last - first or 1)
        return chord if (abs(chord - running) < most).all() else running

    def _bridge(self, outside: Ints, span: slice) -> Floats | None:
        """A line, or a cubic, through the longest flanks that it fits. None without two flanks."""
        before, after = outside.searchsorted([span.start + 1, span.stop - 1])
        if min(before, len(outside) - after) < LEAST_FLANK:
            return None
        for share in FLANKS:
            count = max(LEAST_FLANK, round(share * (span.stop - span.start)))
            rows = np.append(outside[:before][-count:], outside[after:][:count])
            ends, levels = self.places[rows[[0, -1]]], self.values[rows]
            flanks = np.interp(self.places[rows], ends, [-1, 1])
            # Across a gap that is longer than its flanks, a curve could swing anywhere.
            if (degree := _degree(flanks, levels)) <= (3 if share >= 1 else 1):
                break
            degree = 1
        terms = np.linalg.lstsq(legvander(flanks, degree), levels)[0]
        return legvander(np.interp(self.places[span], ends, [-1, 1]), degree) @ terms


def area_between(places: Floats, heights: Floats, limits: Limits) -> float:
    """By the trapezoid rule, from the points of `limits.span`."""
    rows = np.arange(limits.span.start, limits.span.stop)
    ends = rows.clip(*limits)
    return float(np.trapezoid(np.interp(ends, rows, heights), np.interp(ends, rows, places)))


def _degree(places: Floats, values: Floats) -> int:
    """Of the highest term, up to the fifth, that a polynomial through the points needs."""
    most = min(5, len(values) - 4)
    basis = np.linalg.qr(legvander(places, most))[0]
    terms = basis.T @ (values - values.mean())
    rest = values - values.mean() - basis @ terms
    error = np.sqrt(rest @ rest / (len(values) - most - 1))
    return int(np.flatnonzero(np.abs(terms) > PLAIN_TERM * error).max(initial=1))


def _valley(profile: Floats, deviations: Floats, left: Summit, right: Summit) -> float:
    """The lowest place between two tops, as the vertex of a parabola through three points."""
    # Smoothing pushes a valley away from the taller peak, so clear peaks get less of it.
    snr = max(min(own.rise / deviations[own.index] for own in (left, right)), 8)
    smoothing = int(min(left.width, right.width) / np.cbrt(snr)) | 1
    between = profile[left.index : right.index + 1]
    between = running_mean(running_mean(between, smoothing), smoothing)
    if len(between) < 3:
        return (left.index + right.index) / 2
    lowest = 1 + int(between[1:-1].argmin())
    fall, climb = np.maximum(between[[lowest - 1, lowest + 1]] - between[lowest], 0)
    return left.index + lowest + float((fall - climb) / (2 * (fall + climb) or 1))


def _crossing(distances: Floats, side: Floats, level: float) -> float:
    """How far out a side first falls under a level."""
    below = int((side < level).argmax())
    pair = [below, max(0, below - 1)]
    return float(np.interp(level, side[pair], distances[pair]))
