"""A series taken apart into a baseline, a cycle, bumps and noise."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats
from ..base.laziness import cached_property
from ..base.wording import listed
from .baseline import fit_baseline, noise_band
from .boxes import running_mean
from .bumps import Bump
from .cycles import fit_cycle, noise_pattern
from .loudness import BLOCK, roughness
from .noise import Noise, Steadying, are_counts, rounding_noise
from .scan import Scan


@dataclass(frozen=True, kw_only=True)
class Summit:
    """A bump in the series' own units. `start` and `stop` are its feet."""

    index: int
    start: int
    stop: int
    rise: float
    width: float
    pvalue: float


@dataclass(frozen=True, kw_only=True)
class Model:
    values: Floats
    steadying: Steadying
    cycle: Floats  # on the steadied scale, as is all of `scan`
    scan: Scan
    trend: Floats

    @classmethod
    def of(
        cls, values: Floats, kind: str, cycle: tuple[Floats, float] | None, alpha: float, dips: bool
    ) -> "Model":
        is_counts, pattern = are_counts(values, kind), np.zeros(len(values))
        if is_counts and cycle is None:
            steadying, noise = (
                Steadying(1.0),
                Noise.of_counts(values, is_independent=kind != "auto"),
            )
        else:
            steadying = Steadying.of(values, 0.5 if is_counts else None if kind == "auto" else 1.0)
            steadied = steadying.forward(values)
            pattern = pattern if cycle is None else fit_cycle(steadied, *cycle)
            left = steadied - pattern
            sizes = 1.0 if cycle is None else noise_pattern(roughness(left), *cycle)
            noise = Noise.of(left, rounding_noise(steadied), sizes, is_independent=kind != "auto")
        scan = _scan(noise, alpha, dips)
        trend = fit_baseline(scan.peeling, dips=dips)
        return cls(values=values, steadying=steadying, cycle=pattern, scan=scan, trend=trend)

    def in_units(self, steadied: Floats, span: slice = slice(None)) -> Floats:
        return self.steadying.back(steadied + self.cycle[span])

    @cached_property
    def baseline(self) -> Floats:
        return self.in_units(self.trend)

    @cached_property
    def _lines(self) -> Floats:
        return self.in_units(noise_band(self.scan.peeling, self.trend))

    @property
    def band(self) -> Floats:
        return self._lines[:2]

    def snr(self, summit: Summit, offset: int) -> float:
        """The noise is read beside the feet too, since a tall peak's own bends look like noise."""
        beside = np.array([summit.start - 4 * BLOCK, summit.index, summit.stop + 4 * BLOCK])
        places = (beside + offset).clip(0, len(self.values) - 1)
        left, own, right = self._lines[2, places] - self.baseline[places]
        return float(
            summit.rise / max(min(own, max(left, right)), 1e-15 * abs(summit.rise), 1e-300)
        )

    def describe_noise(self) -> str:
        noise, colours = self.scan.noise, self.scan.colours
        is_white = colours.found[:4][-1].ratio < 1.4
        name = (
            "Poisson counts"
            if noise.is_counts
            else "white noise"
            if is_white
            else "correlated noise"
        )
        wanders = " on a wandering baseline" * (
            (is_white or noise.is_counts) and colours.sure.ratio > 2
        )
        if noise.tails is None:
            return name + wanders
        traits = []
        if self.steadying.power != 1:
            traits.append("grows with the level")
        if np.divide(*np.quantile(noise.loudness.sizes, [0.97, 0.03])) > 1.7:
            traits.append("changes in size")
        if np.abs(noise.tails.normal_scores(np.array([-6.0, 6.0]))).min() < 3.1:
            traits.append("has heavy tails")
        return (
            f"{name} that {listed(traits)}{wanders and ','}{wanders}" if traits else name + wanders
        )

    def summit(self, bump: Bump) -> Summit:
        span, peeling = slice(bump.start, bump.stop), self.scan.peeling
        own, floor = peeling.noise.values[span].copy(), self.trend[span]
        for other in peeling.around(bump.start, bump.stop):
            first, stop = max(other.start, bump.start), min(other.stop, bump.stop)
            if other.width >= 3 * bump.width and other.start < bump.centre < other.stop:
                floor = bump.floor  # it rides on a broader one
            elif 3 * other.width <= bump.width and first < stop:
                line = other.floor[first - other.start : stop - other.start]
                own[first - bump.start : stop - bump.start] = line
        # Enough smoothing to know the height to about 5 %, but not so much as to flatten it.
        most = max(1, bump.width // 2)
        smoothing = int(np.clip(400 * bump.width / bump.snr**2, 1, most)) | 1
        reach, centre = int(0.7 * bump.width + 0.5), bump.centre - bump.start
        first = max(0, centre - reach)
        for under in (floor, bump.floor):
            profile = bump.sign * (self.in_units(own, span) - self.in_units(under, span))
            # A top is level, so its place needs more smoothing than its height does.
            coarse = running_mean(profile, int(most * min(1, (20 / bump.snr) ** 0.5)) | 1)
            top = first + int(coarse[first : centre + reach + 1].argmax())
            profile = running_mean(profile, smoothing)
            rise = float(profile[max(0, top - 2) : top + 3].max())
            if rise > 0:
                break
        return Summit(
            index=bump.start + top,
            start=bump.start,
            stop=bump.stop,
            rise=rise,
            width=width_at_half(profile, rise),
            pvalue=bump.pvalue,
        )


def _scan(noise: Noise, alpha: float, dips: bool) -> Scan:
    """Narrow peaks pass for loud or heavy-tailed noise, so it is learnt again without them."""
    scan = Scan(noise, alpha, dips=dips)
    for _ in range(0 if noise.is_counts else 2):
        free = np.ones(len(noise.values), dtype=bool)
        for bump in (bump for bump in scan.peeling.bumps if bump.width < 10):
            free[bump.start : bump.stop] = False
        if free.all() or free.mean() < 0.3:
            break
        relearnt = noise.learnt_from(free)
        if scan.noise.is_like(relearnt):
            break
        del scan  # a long series has no memory for two
        scan = Scan(relearnt, alpha, dips=dips)
    return scan


def width_at_half(profile: Floats, rise: float) -> float:
    """The length for which the lines between the points lie above half of `rise`; at least 1."""
    lows, highs = np.minimum(profile[1:], profile[:-1]), np.maximum(profile[1:], profile[:-1])
    spans = np.maximum(highs - lows, 1e-12 * abs(rise) + 1e-300)
    return max(1.0, float((np.clip(highs - rise / 2, 0, spans) / spans).sum())) if rise > 0 else 1.0
