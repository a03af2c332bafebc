"""The search for peaks and dips, from narrow to wide, each judged by the noise at its width."""

from collections.abc import Iterator

import numpy as np
from scipy.special import ndtr

from ..base.arrays import Floats
from .boxes import Boxes, median
from .contrasts import Contrasts, Stencil, ladder
from .half_peaks import half_peak
from .inflation import Inflation, Inflations
from .peeling import Peeling
from .tails import MEDIAN_NOISE, REACH
from .tops import Top
from .valleys import admit, ripe_tops

END_SHARE = 0.1  # of the false alarms, for the two ends
END_RIVALS = 6  # boxes of one width there
# What a width is worth as a look of its own, since its neighbours see much the same noise.
# Set by simulation, so that white noise stays a little under the level.
LOOK = 0.35
SKEW_DOUBT = 1.5  # the further false alarms of transformed noise, as a share; set by simulation
NARROW = 4  # points, up to which doubt about the tails holds a top's p-value up
DOUBTFUL = 0.9  # a p-value up to which a top that does not pass is still described


class Scan:
    """Adds to the tops of `peeling` those of the `wanted` signs that a box shows."""

    def __init__(
        self, peeling: Peeling, alpha: float, wanted: tuple[int, ...], *, is_transformed: bool
    ) -> None:
        self.peeling, self.noise, self.n = peeling, peeling.noise, peeling.n
        self.alpha, self.wanted, self._is_transformed = alpha, wanted, is_transformed
        self.widths = ladder(self.n)
        # The longer the series, the further out the tails are used, and the less they are trusted.
        self._tail_doubt = float(np.clip((self.n / 125) ** 0.5, 1, 8))
        self.inflations = Inflations(peeling)
        self.doubtful: list[Top] = []
        self._far: dict[int, Inflation] = {}
        for width in self.widths:
            for box in sorted(self._candidates(width), key=lambda box: -box.rise / box.deviation):
                if box.pvalue <= alpha:
                    admit(box, peeling)
                else:
                    self.doubtful.append(box)
            peeling.peel(ripe_tops(width, peeling))
        peeling.peel(ripe_tops(np.inf, peeling))
        self._look_again()

    def spikes(self) -> Iterator[Top]:
        """Each wild point of a wanted sign, judged by its distance from its neighbours' median."""
        noise = self.noise
        at = np.flatnonzero(np.isin(np.sign(noise.values - noise.mended), self.wanted))
        around = noise.mended[(at[:, None] + np.arange(-REACH, REACH + 1)).clip(0, self.n - 1)]
        rises = noise.level(noise.values[at], 1) - noise.level(np.median(around, axis=1), 1)
        distances, inflation = rises / noise.scale.sizes[at], self.inflations.found[:2][-1]
        rarities = distances if noise.tails is None else noise.tails.normal_scores(distances)
        for index, distance, rarity in zip(at.tolist(), distances, rarities, strict=True):
            sign = int(np.sign(noise.values[index] - noise.mended[index]))
            score = self._score(sign * distance / MEDIAN_NOISE / inflation.ratio, inflation, index)
            score = min(score, _doubted(sign * rarity, self._tail_doubt))
            yield Top(sign=sign, centre=index, width=1, pvalue=self._inner_pvalue(score, 1))

    def _look_again(self) -> None:
        """A narrow top is peeled once it passes, often before the box that shows it best.

        That box changes no verdict, but among many series it is the p-value's size that counts.
        """
        peeling = self.peeling
        if not (narrow := [top for top in peeling.tops if top.width <= NARROW]):
            return
        values = peeling.rest.copy()
        for top in narrow:
            values[top.start : top.stop] = top.shape
        boxes = Boxes(values)
        for width in self._far.keys() & range(2, NARROW + 1):
            stencil = Stencil.far(width, self.n)
            contrasts = Contrasts.of(boxes, self.noise, stencil, stencil.starts(self.n))
            found = self._inner(contrasts, self._far[width], values)
            for box in filter(self._has_clear_flanks, found):
                for top in peeling.neighbours(box):
                    if top.width <= NARROW and box.holds(top):
                        top.pvalue = min(top.pvalue, box.pvalue)

    def _candidates(self, width: int) -> Iterator[Top]:
        near = self._contrasts(Stencil.near(width))
        inflations = self.inflations.near(near)
        for inflation in inflations:
            yield from self._inner(near, inflation, self.peeling.rest)
        is_calm = False
        if self.n >= (12 if self.noise.is_independent else 20) * width:
            far = self._contrasts(Stencil.far(width, self.n))
            if (measured := self.inflations.far(far)) is not None:
                is_calm, self._far[width] = measured.ratio < 1.2, measured
                boxes = self._inner(far, measured, self.peeling.rest)
                yield from filter(self._has_clear_flanks, boxes)
        if self.n >= 12 * width:
            for way in (1, -1):
                yield from self._at_end(way, width, 4 * width if is_calm else width, inflations)

    def _contrasts(self, stencil: Stencil) -> Contrasts:
        starts = stencil.starts(self.n)
        return Contrasts.of(self.peeling.boxes, self.noise, stencil, starts).straightened()

    def _score(self, snr: float, inflation: Inflation, start: int) -> float:
        score = inflation.normal_score(snr, self.noise.scale.freedom(start))
        # A transform leaves a little skew, which wider boxes average away.
        return _doubted(score, 1 + self._is_transformed * SKEW_DOUBT * min(1, 8 / inflation.width))

    def _pvalue(self, score: float, rivals: float) -> float:
        """The chance that any of the rivals, of any width, scores as much."""
        looks = LOOK * len(self.widths) * len(self.wanted)
        return float(-np.expm1(-looks * rivals * ndtr(-score)))

    def _inner_pvalue(self, score: float, width: int) -> float:
        """The higher a level, the more briefly a moving mean crosses it, so the more rivals."""
        rivals = self.n / (1 + width / (1.5 * score**2 + 1))
        return self._pvalue(score, rivals / (1 - END_SHARE))

    def _inner(self, contrasts: Contrasts, inflation: Inflation, values: Floats) -> Iterator[Top]:
        stencil, starts, width = contrasts.stencil, contrasts.starts, contrasts.stencil.width
        if not len(starts):
            return
        ratios = self.inflations.local(inflation, stencil.around(self.noise.variances, width))
        for sign in self.wanted:
            scores = contrasts.scores(sign, ratios)
            for index in contrasts.summits(scores, stencil.suspect(self.n)).tolist():
                start = int(starts[index])
                score = self._score(scores[index], inflation, start)
                if self._inner_pvalue(score, width) > DOUBTFUL:
                    continue
                box = slice(start, start + width)
                score = min(score, self._despite_tails(values, sign, box, stencil.flanks(start)))
                yield Top(
                    sign=sign,
                    centre=start + width // 2,
                    width=width,
                    rise=sign * contrasts.rises[index],
                    deviation=contrasts.white[index] * ratios[index],
                    pvalue=self._inner_pvalue(score, width),
                )

    def _has_clear_flanks(self, box: Top) -> bool:
        """Long flanks may reach into dips or down a broad peak, which are not the baseline."""
        far = Stencil.far(box.width, self.n)
        span = box.around((far.gap + far.flank) / box.width, self.n)
        return not self.peeling.standing[span].any()

    def _despite_tails(self, values: Floats, sign: int, box: slice, flanks: list[slice]) -> float:
        """The score among independent points with the noise's own tails."""
        tails, sizes = self.noise.tails, self.noise.scale.sizes
        if tails is None:
            return np.inf
        places = [np.arange(*part.indices(self.n)) for part in (box, *flanks)]
        middles, levels = [p.mean() for p in places[1:]], [median(values[f]) for f in flanks]
        slope = (levels[-1] - levels[0]) / (middles[-1] - middles[0] or 1)
        size = np.sqrt(np.mean(sizes[box] ** 2)) / (1 if len(places[0]) == 1 else MEDIAN_NOISE)
        own, beside = (
            sign * tails.normal_scores((values[at] - levels[0] - slope * (at - middles[0])) / size)
            for at in (places[0], np.concatenate(places[1:]))
        )
        score = own[0]  # the tails were learnt from just such single distances
        if len(own) > 1:
            score = (own.mean() - beside.mean()) / np.sqrt(1 / len(own) + 1 / len(beside))
        return _doubted(score, self._tail_doubt)

    def _at_end(
        self, way: int, width: int, flank: int, inflations: list[Inflation]
    ) -> Iterator[Top]:
        """Boxes too near an end for a flank there, against the line through two on the inside."""
        near, noise, n = Stencil.near(width), self.noise, self.n
        lengths = np.array([[width], [flank], [flank]])
        offsets = np.cumsum(lengths + near.gap, axis=0) - lengths - near.gap
        starts = offsets + np.arange(0, near.margin, max(1, width // 3))
        starts = starts if way > 0 else n - starts - lengths
        own, inner, outer = noise.level(self.peeling.boxes.mean(starts, starts + lengths), width)
        lean = (near.gap + (width + flank) / 2) / (flank + near.gap)
        variances = noise.variances.mean(starts, starts + lengths) / lengths
        white = np.sqrt(np.array([1, (1 + lean) ** 2, lean**2]) @ variances)
        for sign in self.wanted:
            rises = sign * (own - inner) - lean * np.maximum(sign * (inner - outer), 0)
            best = int(np.argmax(rises / white))
            start, beside, rise = int(starts[0, best]), int(starts[1, best]), rises[best]
            inflation = max(inflations, key=lambda c: c.normal_score(rise / white[best] / c.ratio))
            variance = variances[0, best] * width
            deviation = white[best] * self.inflations.local(inflation, variance)
            score = self._score(rise / deviation, inflation, start)
            if self._pvalue(score, END_RIVALS / END_SHARE) > self.alpha:
                continue
            box, flanks = slice(start, start + width), [slice(beside, beside + flank)]
            score = min(score, self._despite_tails(self.peeling.rest, sign, box, flanks))
            pvalue = self._pvalue(score, END_RIVALS / END_SHARE)
            values = sign * noise.level(noise.mended[::way][: 8 * width + 8], 1)
            sizes = np.where(noise.is_wild, np.inf, noise.scale.sizes)[::way]  # those have no say
            if (shape := half_peak(values, sizes, width)) is None:
                continue
            centre, fitted = shape[0] if way > 0 else n - 1 - shape[0], shape[1]
            yield Top(
                sign=sign,
                centre=centre,
                width=fitted,
                rise=rise,
                deviation=deviation,
                pvalue=pvalue,
            )


def _doubted(score: float, times: float) -> float:
    """The normal score whose tail is about so many times as large."""
    return float(score - np.log(times) / max(score, 1))
