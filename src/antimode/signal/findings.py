"""From the model's tops and quiet stretches to features, with the paper's tests on each."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np

from ..base.arrays import Floats
from ..base.columns import python_items
from ..base.laziness import changed
from ..base.rounding import Trace
from ..features.flats import Flat, detect_flats
from ..features.peaks import Peak, detect_peaks, peaks_at
from ..features.tested import Search, TestedFlat
from .axis import Pace, Ruler
from .boxes import without_units
from .measures import Surveyor
from .model import Model
from .noise import ROUNDING, resolution
from .quiet import Quietness, quiet_stretches
from .results import Rhythm, Shift, SignalPeak
from .rhythm import MOST, PAUSE, find_rhythm
from .scale import NoiseScale
from .selection import towering
from .shifts import Step
from .summits import Measures, Summit, width_at_half

# Of the detector's peaks that are only noise, a long series keeps the most prominent.
MOST_CANDIDATES = 1000


@dataclass(frozen=True, kw_only=True)
class Findings:
    """`trace` is the model's series after any smoothing, which drops `offset` points first.

    The p-values are as the formulas give them, however small.
    """

    model: Model
    trace: Trace
    offset: int
    search: Search
    alpha: float
    locate: Callable[[Floats], list[Any]]  # indices of the trace to places on the axis
    pace: Pace
    ruler: Ruler
    summits: Mapping[int, list[Summit]]  # measured, by their sign

    def peaks(
        self, sign: int, departures: Trace, flats: tuple[TestedFlat, ...]
    ) -> tuple[SignalPeak, ...]:
        """The significant peaks or dips, among the other peaks that the paper's detector finds."""
        trace, detectors = Trace(sign * departures.values, departures.errors), self.search.detectors
        # A sensor that sticks at an ordinary value may leave the baseline, but makes no peak.
        stuck, model = np.zeros(len(trace.values), dtype=bool), self.model
        for flat in (flat for flat in flats if flat.significant):
            low, high = model.band[:, flat.start + self.offset]
            stuck[flat.start : flat.stop] = low <= self.trace.values[flat.start] <= high
        summits = [
            summit for summit in self._summits(sign, trace.values) if not stuck[summit.index]
        ]
        real = peaks_at(trace, [(s.index, s.start, s.stop) for s in summits], detectors.support)
        least = (detectors.min_height or 0) * np.ptp(trace.values)
        pairs = zip(real, summits, strict=True)
        found = [(p, summit) for p, summit in pairs if (p.prominence or p.height) >= least]
        taken = np.zeros(len(trace.values), dtype=bool)
        for summit in summits:
            taken[summit.start : summit.stop] = True
        most = MOST_CANDIDATES if detectors.min_height is None else None
        others = [peak for peak in detect_peaks(trace, detectors, most) if not taken[peak.index]]
        found += zip(others, self._as_noise(sign, others, trace.values), strict=True)
        found.sort(key=lambda pair: pair[0].index)
        tested = self._tested(trace, [peak for peak, _ in found], [])[0]
        measures = self._on_axis([cast(Measures, summit.measures) for _, summit in found])
        return tuple(
            SignalPeak(
                **vars(peak) | self._verdict(summit.pvalue) | own,
                rise=summit.rise,
                width=self.pace.length(summit.width, peak.index + self.offset),
                snr=self.model.snr(
                    summit.rise,
                    *(at + self.offset for at in (summit.start, summit.index, summit.stop)),
                ),
            )
            for peak, (_, summit), own in zip(tested, found, measures, strict=True)
        )

    def _tested(self, trace: Trace, peaks: list[Peak], flats: list[Flat]) -> Any:
        pool = np.diff(trace.values)
        return self.search.test(trace, pool, peaks, flats, self.locate, deferred=True)

    def _on_axis(self, measures: list[Measures]) -> list[dict[str, Any]]:
        places = self.ruler.places
        limits = np.reshape([own.limits for own in measures], (-1, 2))
        ends = np.interp(limits, np.arange(len(places)), places)
        centres, lows, highs = map(
            self.ruler.locate, (np.array([own.centre for own in measures]), *ends.T)
        )
        return [
            {
                "area": own.area,
                "area_low": low,
                "area_high": high,
                "centre": centre,
                "centre_error": self.pace.in_units(own.centre_error),
            }
            for own, centre, low, high in zip(measures, centres, lows, highs, strict=True)
        ]

    def flats(self, quietness: Quietness) -> tuple[TestedFlat, ...]:
        """Stretches that are too quiet, and the other flats that the paper's detector finds."""
        detectors, values, n = self.search.detectors, self.trace.values, len(self.trace.values)
        scale = NoiseScale.of(quietness.values, ROUNDING * resolution(quietness.values) / 10)
        shortest = max(detectors.min_length, round((detectors.min_fraction or 0) * n))
        judged: dict[Flat, float] = {}
        for start, stop in quiet_stretches(quietness.values, scale, shortest):
            first, last = max(0, start - self.offset), min(n, stop - self.offset)
            if last - first >= 2 and (pvalue := quietness.pvalue(start, stop)) <= self.alpha:
                judged[Flat(start=first, stop=last, height=float(np.ptp(values[first:last])))] = (
                    pvalue
                )
        quiet = list(judged)
        for flat in detect_flats(self.trace, detectors, self.search.bootstraps.workers):
            if not any(flat.start < other.stop and other.start < flat.stop for other in quiet):
                judged[flat] = quietness.pvalue(flat.start + self.offset, flat.stop + self.offset)
                quiet += [flat] if judged[flat] <= self.alpha else []
        flats = sorted(judged, key=lambda flat: flat.start)
        tested = self._tested(Trace(values.copy(), self.trace.errors), [], flats)[1]
        return tuple(
            changed(t, **self._verdict(judged[f])) for t, f in zip(tested, flats, strict=True)
        )

    def rhythm(self, peaks: tuple[SignalPeak, ...]) -> Rhythm | None:
        """The indices of `peaks`, and of the crests, refer to the input."""
        noise, back, pace = self.model.scan.noise, self.model.transform.back, self.pace
        # Spikes may be the beats themselves, but a dropped reading or a lone spike is not.
        values = back(np.maximum(noise.values, noise.mended))
        values = values.clip(max=max(np.partition(values, -3)[-3], back(noise.mended.max())))
        values = without_units(values)
        spans = [(p.index, p.start, p.stop) for p in peaks if p.significant]
        beats, starts, stops = pace.rows.searchsorted(np.reshape(spans, (-1, 3)).T)
        main = pace.rows.searchsorted([peak.index for peak in towering(peaks)])
        found = find_rhythm(values, beats, stops - starts, main if len(main) else beats, self.alpha)
        if found is None:
            return None
        crests, pvalue = found
        intervals = np.abs(np.diff(pace.distances[crests]))
        # A pause or a missed crest is no part of the pace.
        middle = np.median(intervals)
        is_usual = intervals <= PAUSE * middle
        # With gaps in x, rows can repeat where x does not.
        if pace.skips_steps and np.mean(is_usual & (PAUSE * intervals >= middle)) < MOST:
            return None
        return Rhythm(
            period=pace.in_units(float(intervals[is_usual].mean())),
            pvalue=pvalue,
            indices=tuple(pace.rows[crests].tolist()),
            locations=tuple(python_items(pace.axis[crests])),
            intervals=tuple(map(pace.in_units, intervals.tolist())),
        )

    def shifts(self) -> tuple[Shift, ...]:
        pace = self.pace

        def shift(step: Step) -> Shift:
            location, *ends = python_items(pace.axis[[step.index, step.first, step.last]])
            return Shift(
                index=int(pace.rows[step.index]),
                location=location,
                low=min(ends),
                high=max(ends),
                before=step.before,
                after=step.after,
                adjusted_pvalue=step.pvalue,
            )

        return tuple(map(shift, self.model.steps))

    def _verdict(self, pvalue: float) -> dict[str, Any]:
        return {"adjusted_pvalue": pvalue, "significant": pvalue <= self.alpha}

    def _summits(self, sign: int, values: Floats) -> list[Summit]:
        """In the trace's indices, each on the highest point near its smoothed top."""
        found: dict[int, Summit] = {}
        is_wild = self.model.scan.noise.is_wild[self.offset :][: len(values)]
        tame = np.where(is_wild, -np.inf, values) if not self.offset else values
        for summit in self.summits[sign]:
            top, reach = summit.index - self.offset, int(np.clip(summit.width / 2, 1, 3))
            if not 0 <= top < len(values):
                continue
            first, last = max(0, summit.start - self.offset), summit.stop - self.offset
            climbs = (reach, *[1] * self.offset)  # and on to the top of a smoothed signal
            for around in climbs if self.offset or summit.width > 1 else ():
                low = max(first, top - around)
                top = low + int(tame[low : min(top + around + 1, last)].argmax())
            start = max(0, min(summit.start - self.offset, top - 1))
            stop = min(len(values), max(summit.stop - self.offset, top + 2))
            found.setdefault(top, replace(summit, index=top, start=start, stop=stop))
        return list(found.values())

    def _as_noise(self, sign: int, peaks: list[Peak], values: Floats) -> list[Summit]:
        model, part = self.model, slice(self.offset, self.offset + len(values))
        profile = values - sign * model.transform.back(model.trend)[part]
        indices = np.array([peak.index for peak in peaks], dtype=np.int64)
        pvalues = np.ones(len(peaks))
        for top in model.scan.doubtful:
            centre, reach = top.centre - self.offset, top.width // 2 + self.offset + 1
            first, stop = indices.searchsorted([centre - reach, centre + reach + 1])
            if top.sign == sign and stop > first:
                best = first + profile[indices[first:stop]].argmax()
                pvalues[best] = min(pvalues[best], top.pvalue)
        summits = [
            Summit(
                index=peak.index,
                start=peak.start,
                stop=peak.stop,
                rise=float(profile[peak.index]),
                width=width_at_half(profile[peak.start : peak.stop], profile[peak.index]),
                pvalue=pvalue,
            )
            for peak, pvalue in zip(peaks, pvalues.tolist(), strict=True)
        ]
        measures = Surveyor(model, self.ruler.places, sign).roughly(summits, self.offset)
        return [changed(s, measures=own) for s, own in zip(summits, measures, strict=True)]
