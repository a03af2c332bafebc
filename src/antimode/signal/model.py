"""A series taken apart into a baseline, a cycle, tops and noise."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Bools, Floats
from ..base.laziness import cached_property
from ..base.wording import listed
from .baseline import fit_baseline, noise_band
from .cycles import fit_cycle, noise_pattern
from .noise import ROUNDING, Noise, are_counts, grid_step, resolution
from .peeling import Peeling
from .prominence import prominent_tops
from .scale import BLOCK, third_differences
from .scan import Scan
from .shifts import Step
from .tops import FOOT, Top
from .transform import Transform
from .wild import mend_wild_points

WILDEST = 1e4  # times the range of the other points; further out, sums would lose their digits
NARROW = 10  # points; wider peaks hardly reach the third differences


@dataclass(frozen=True, kw_only=True)
class Model:
    values: Floats
    transform: Transform
    cycle: Floats  # on the stabilised scale, as is all of `scan`
    scan: Scan
    spikes: list[Top]  # the wild points that are significant
    steps: tuple[Step, ...] = ()  # the shifts of level

    @classmethod
    def of(
        cls, values: Floats, kind: str, cycle: tuple[Floats, float] | None, alpha: float, dips: bool
    ) -> "Model":
        """Prominent tops come first, then the noise without them, then the tops that it allows."""
        is_counts, is_independent = are_counts(values, kind), kind != "auto"
        n, wanted = len(values), (1, -1) if dips else (1,)
        mended = mend_wild_points(values, ROUNDING * max(grid_step(values), is_counts))
        plain = Transform(float(np.median(mended)), float(np.ptp(mended) or np.ptp(values)))
        tamed = values.clip(mended - WILDEST * plain.knee, mended + WILDEST * plain.knee)

        # On a scale without units, so that no answer depends on them.
        def prominent(tamed: Floats, mended: Floats) -> list[Top]:
            tamed, mended = plain.forward(tamed), plain.forward(mended)
            step = max(resolution(mended), is_counts / plain.knee)
            return prominent_tops(tamed, mended, step, alpha, wanted)

        tops, transform = [] if cycle else prominent(tamed, mended), plain
        if is_counts:
            transform = Transform.for_counts() if cycle else Transform(0.0, 1.0)
        elif not is_independent:
            free, lag = _outside(tops, n, np.inf), round(cycle[1]) if cycle else None
            transform = Transform.fitted(mended, free, grid_step(mended), lag) or plain
        left, mended = transform.forward(tamed), transform.forward(mended)
        pattern = fit_cycle(left, *cycle) if cycle else np.zeros(n)
        if cycle or transform.power != 1:
            left = left - pattern
            mended = mend_wild_points(left, ROUNDING * resolution(mended))
        if cycle:
            tops = prominent(transform.back(left), transform.back(mended))
        if is_counts and not cycle:
            noise = Noise.of_counts(left, mended, is_independent=is_independent)
        else:
            sizes = noise_pattern(third_differences(left), *cycle) if cycle else 1.0
            free = _outside(tops, n, NARROW)
            noise = Noise.of(left, mended, free, sizes, is_independent=is_independent)

        peeling, spikes = Peeling(noise), {}
        for top in tops:
            if top.width > 1 or not noise.is_wild[top.centre]:
                (peeling.add if top.sign in wanted else peeling.claim)(top)
            elif top.sign in wanted:
                spikes[top.centre] = top
        scan = Scan(peeling, alpha, wanted, is_transformed=transform.power != 1)
        for top in scan.spikes():
            if top.pvalue > alpha:
                scan.doubtful.append(top)
            elif top.pvalue < spikes.setdefault(top.centre, top).pvalue:
                spikes[top.centre] = top
        return cls(
            values=values,
            transform=transform,
            cycle=pattern,
            scan=scan,
            spikes=list(spikes.values()),
        )

    @cached_property
    def trend(self) -> Floats:
        jumps = np.zeros(len(self.values))
        for step in self.steps:
            before, after = self.transform.forward(np.array([step.before, step.after]))
            jumps[step.index] = after - before
        return fit_baseline(self.scan.peeling, np.cumsum(jumps))

    @cached_property
    def stairs(self) -> Floats:
        """What the shifts add to the level, in the series' own units."""
        jumps = np.zeros(len(self.values))
        jumps[[step.index for step in self.steps]] = [step.jump for step in self.steps]
        return np.cumsum(jumps)

    def noise_growth(self, span: slice) -> Floats:
        """How many times larger the noise is at the level of each value than at the baseline's."""
        levels = np.stack([self.values[span], self.baseline[span]])
        if self.scan.noise.is_counts:
            own, usual = np.sqrt(np.maximum(levels, 0.1))
            return own / usual
        own, usual = self.transform._log_slopes(levels)
        return np.exp(usual - own)

    def in_units(self, stabilised: Floats, span: slice = slice(None)) -> Floats:
        return self.transform.back(stabilised + self.cycle[span])

    @cached_property
    def baseline(self) -> Floats:
        return self.in_units(self.trend).clip(self.values.min(), self.values.max())

    @cached_property
    def busy(self) -> Bools:
        """The points of the peaks and dips."""
        return self.scan.peeling.claimed | ~_outside(self.spikes, len(self.values), np.inf)

    @cached_property
    def _lines(self) -> Floats:
        return self.in_units(noise_band(self.scan.noise, self.trend, ~self.busy))

    @property
    def band(self) -> Floats:
        return self.lifted(0)[1]

    def lifted(self, lift: Floats | float) -> tuple[Floats, Floats]:
        """The baseline and the band, moved by so much, and still near the values."""
        low, high, margin = self.values.min(), self.values.max(), np.ptp(self.values) / 4
        band = (self._lines[:2] + lift).clip(low - margin, high + margin)
        return (self.baseline + lift).clip(low, high), band

    @cached_property
    def deviations(self) -> Floats:
        """Of a single point's noise at the baseline, in the series' own units."""
        return np.maximum(
            self._lines[2] - self.in_units(self.trend), 1e-15 * np.ptp(self.baseline) + 1e-200
        )

    def noise_beside(self, start: int, index: int, stop: int) -> float:
        """It is read beside a peak's feet too, since a tall peak's own bends look like noise."""
        before, after = max(start - 4 * BLOCK, 0), min(stop + 4 * BLOCK, len(self.values) - 1)
        left, own, right = (self.deviations[at] for at in (before, index, after))
        return float(min(own, max(left, right)))

    def snr(self, rise: float, start: int, index: int, stop: int) -> float:
        return rise / max(self.noise_beside(start, index, stop), 1e-15 * abs(rise))

    def describe_noise(self) -> str:
        noise, inflations = self.scan.noise, self.scan.inflations
        is_white = inflations.found[:4][-1].ratio < 1.4
        name = "white noise" if is_white else "correlated noise"
        name = "Poisson counts" if noise.is_counts else name
        wanders = " on a wandering baseline" * (
            (is_white or noise.is_counts) and inflations.sure.ratio > 2
        )
        if noise.tails is None:
            return name + wanders
        traits = []
        if self.transform.power != 1:
            is_upwards = self.transform.knee > 0
            traits.append(
                "is skewed or grows with the level" if is_upwards else "is skewed downwards"
            )
        if np.divide(*np.quantile(noise.scale.sizes, [0.97, 0.03])) > 1.7:
            traits.append("changes in size")
        if np.abs(noise.tails.normal_scores(np.array([-6.0, 6.0]))).min() < 3.1:
            traits.append("has heavy tails")
        return (
            f"{name} that {listed(traits)}{wanders and ','}{wanders}" if traits else name + wanders
        )


def _outside(tops: list[Top], n: int, widest: float) -> Bools:
    """The points that no top narrower than this covers."""
    free = np.ones(n, dtype=bool)
    for top in (top for top in tops if top.width < widest):
        free[top.around(FOOT, n)] = False
    return free
