"""The search for peaks and dips, from narrow to wide, each judged by the noise at its width."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.special import ndtr

from .bumps import Bump, Peeling
from .colour import Colour, Colours
from .contrasts import Contrasts, Stencil, ladder
from .ends import half_peak
from .noise import Noise
from .sorting import sort_out
from .tails import MEDIAN_NOISE

END_SHARE = 0.1  # of the false alarms, for the two ends
END_RIVALS = 6  # boxes of one width there
# What a width is worth as a look of its own, since its neighbours see much the same noise.
# Set by simulation, so that white noise stays a little under the level.
LOOK = 0.35
DOUBTFUL = 0.9  # a p-value up to which a bump that does not pass is still described


class Scan:
    """Dips are always sought and peeled, since the stretch between two is no peak."""

    def __init__(self, noise: Noise, alpha: float, *, dips: bool) -> None:
        self.noise, self.alpha, self.n = noise, alpha, len(noise.values)
        self.wanted = (1, -1) if dips else (1,)
        self.widths = ladder(self.n)
        self.peeling = Peeling(noise)
        self.colours = Colours(self.peeling)
        self.doubtful: list[Bump] = []
        for width in self.widths:
            for bump in sorted(self._candidates(width), key=lambda bump: -bump.snr):
                if bump.pvalue <= alpha:
                    sort_out(bump, self.peeling, self.wanted)
                else:
                    self.doubtful.append(bump)
            self.peeling.peel(width)
        self.peeling.peel(np.inf)

    def _candidates(self, width: int) -> Iterator[Bump]:
        near = self._contrasts(Stencil.near(width))
        colours = self.colours.near(near)
        for colour in colours:
            yield from self._inner(near, colour)
        is_calm = False
        if self.n >= (12 if self.noise.is_independent else 20) * width:
            far = self._contrasts(Stencil.far(width))
            if (measured := self.colours.far(far)) is not None:
                is_calm = measured.ratio < 1.2
                yield from filter(self._falls_nearby, self._inner(far, measured))
        if self.n >= 12 * width:
            for way in (1, -1):
                yield from self._at_end(way, width, 4 * width if is_calm else width, colours)

    def _contrasts(self, stencil: Stencil) -> Contrasts:
        starts = stencil.starts(self.n)
        return Contrasts.of(self.peeling.boxes, self.noise, stencil, starts).straightened()

    def _score(self, snr: float, colour: Colour, start: int) -> float:
        return colour.normal_score(snr, self.noise.loudness.freedom(start))

    def _pvalue(self, score: float, rivals: float) -> float:
        """The chance that any of the rivals, of any width, scores as much."""
        looks = LOOK * len(self.widths) * len(self.wanted)
        return float(-np.expm1(-looks * rivals * ndtr(-score)))

    def _inner_pvalue(self, score: float, width: int) -> float:
        """The higher a level, the more briefly a moving mean crosses it, so the more rivals."""
        rivals = self.n / (1 + width / (1.5 * score**2 + 1))
        return self._pvalue(score, rivals / (1 - END_SHARE))

    def _inner(self, contrasts: Contrasts, colour: Colour) -> Iterator[Bump]:
        stencil, starts, width = contrasts.stencil, contrasts.starts, contrasts.stencil.width
        if not len(starts):
            return
        ratios = self.colours.local(colour, starts - width, starts + 2 * width)
        for sign in (1, -1):
            scores = contrasts.scores(sign, ratios)
            for index in contrasts.summits(scores, stencil.suspect(self.n)).tolist():
                score, start = (
                    self._score(scores[index], colour, int(starts[index])),
                    int(starts[index]),
                )
                if self._inner_pvalue(score, width) > DOUBTFUL:
                    continue
                box = slice(start, start + width)
                score = min(score, self._despite_tails(sign, box, stencil.flanks(start)))
                yield Bump(
                    sign=sign,
                    centre=start + width // 2,
                    width=width,
                    rise=sign * contrasts.rises[index],
                    deviation=contrasts.white[index] * ratios[index],
                    pvalue=self._inner_pvalue(score, width),
                    snr=scores[index],
                )

    def _falls_nearby(self, bump: Bump) -> bool:
        """Long flanks also reach past the sides of a plateau, which a wider box will fit."""
        start = np.array([bump.centre - bump.width // 2])
        near = Contrasts.of(self.peeling.boxes, self.noise, Stencil.near(bump.width), start)
        return bool(near.weaker_side(bump.sign)[0] > 0.35 * bump.rise)

    def _despite_tails(self, sign: int, box: slice, flanks: list[slice]) -> float:
        """The score among independent points with the noise's own tails."""
        tails, values, sizes = self.noise.tails, self.peeling.rest, self.noise.loudness.sizes
        if tails is None:
            return np.inf
        places = [np.arange(*part.indices(self.n)) for part in (box, *flanks)]
        middles, levels = [p.mean() for p in places[1:]], [np.median(values[f]) for f in flanks]
        slope = (levels[-1] - levels[0]) / (middles[-1] - middles[0] or 1)
        size = np.sqrt(np.mean(sizes[box] ** 2)) / (1 if len(places[0]) == 1 else MEDIAN_NOISE)
        own, beside = (
            sign * tails.normal_scores((values[at] - levels[0] - slope * (at - middles[0])) / size)
            for at in (places[0], np.concatenate(places[1:]))
        )
        score = own[0]  # the tails were learnt from just such single distances
        if len(own) > 1:
            score = (own.mean() - beside.mean()) / np.sqrt(1 / len(own) + 1 / len(beside))
        # The longer the series, the further out the tails are used, and the less they are trusted.
        doubt = np.clip((self.n / 125) ** 0.5, 1, 8)
        return float(score - np.log(doubt) / max(score, 1))

    def _at_end(self, way: int, width: int, flank: int, colours: list[Colour]) -> Iterator[Bump]:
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
        for sign in (1, -1):
            rises = sign * (own - inner) - lean * np.maximum(sign * (inner - outer), 0)
            best = int(np.argmax(rises / white))
            start, beside, rise = int(starts[0, best]), int(starts[1, best]), rises[best]
            colour = max(colours, key=lambda c: c.normal_score(rise / white[best] / c.ratio))
            deviation = white[best] * self.colours.local(colour, start, start + width)
            score = self._score(rise / deviation, colour, start)
            if self._pvalue(score, END_RIVALS / END_SHARE) > self.alpha:
                continue
            box, flanks = slice(start, start + width), [slice(beside, beside + flank)]
            score = min(score, self._despite_tails(sign, box, flanks))
            values = noise.level(self.peeling.rest[::way][: 8 * width + 8], 1)
            if (shape := half_peak(sign * values, noise.loudness.sizes[::way], width)) is None:
                continue
            top, foot = shape[0], min(shape[1], n // 2)
            bump = Bump(
                sign=sign,
                centre=top if way > 0 else n - 1 - top,
                width=max(1, (foot - top) // 2),
                rise=rise,
                deviation=deviation,
                pvalue=self._pvalue(score, END_RIVALS / END_SHARE),
                snr=rise / deviation,
            )
            yield replace(bump, stop=foot) if way > 0 else replace(bump, start=n - foot, stop=n)
