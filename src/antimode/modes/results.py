"""How many modes a sample has, and where to cut it."""

from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np

from ..base.arrays import Ints, as_floats
from ..base.laziness import cached_property
from ..base.pvalues import Resampling
from ..base.results import Analysis, bulky, plain
from ..base.wording import counted, listed, number, pvalue_phrase
from ..recording.results import Recording
from ..recording.rounding.piles import Pile
from ..recording.rounding.resolution import written_step
from ..recording.samples.buckets import edges_as_floats
from ..recording.samples.circles import Circle
from ..recording.samples.sorted import Sample
from ..recording.samples.tally import RATING_SCALE, Tally
from ..recording.samples.transforms import LOG, Transform
from ..recording.spreading import untied_sample
from ..spacing.analysis import SpacingAnalysis, analyze_spacing
from .cutting.division import NAMED_PVALUE, cuts_of, deepest
from .cutting.gaps import Gap, Mode

# Below this, two equal normals four deviations apart are missed about half of the time or more.
SMALL_SAMPLE = 80
MOST_EXPANDED = 20_000_000
CLUMPED = (
    "rows resemble each other, and rows that are not independent can show modes by chance. Use "
    "series=True (--series) if they are in time order, or subjects= (--subjects) if they are "
    "repeated measures."
)


@dataclass(frozen=True)
class ModeAnalysis(Analysis):
    """The modes that the data supports at level `alpha`, and the gaps between them.

    `main` has only the modes that a person would point to, and `finer_gaps` are the gaps that it
    leaves out. `candidate_gap` is the best gap that did not pass. `piles`, `resolution`,
    `favoured` and `n_effective` are those of the `recording`. `rows_clump` says that the order
    of the rows casts doubt on the modes. `better_scale` names a scale that shows main modes where
    this one does not. On a circle, several modes have as many gaps, and each ends at its own.
    """

    n: int
    n_missing: int
    statistic: float
    pvalue: float
    alpha: float
    n_resamples: int
    modes: tuple[Mode, ...]
    gaps: tuple[Gap, ...]
    candidate_gap: Gap | None
    piles: tuple[Pile, ...]
    resolution: float
    favoured: tuple[float, ...]
    n_effective: int
    log: bool
    tally: Tally = bulky()
    resampling: Resampling = bulky()
    recording: Recording | None = None
    series: bool = False
    n_subjects: int | None = None
    finer_gaps: tuple[Gap, ...] = bulky(default=())
    main_modes: tuple[Mode, ...] = bulky(default=())  # if they are not `modes`
    rows_clump: bool = bulky(default=False)
    scale: str = "linear"
    cofactor: float | None = None
    period: float | None = None
    edges: str | None = None
    cumulative: bool = False
    better_scale: str | None = None
    circle: Circle | None = bulky(default=None)
    fallback: Gap | None = bulky(default=None)  # the best cut, if there is no main gap
    leans: bool = bulky(default=False)  # whether that is a clear shoulder
    remarks: tuple[str, ...] = bulky(default=())  # on how the input was taken

    derived = ("summary", "notes", "n_modes", "rows_clump", "best_cut", "weighted")

    @property
    def weighted(self) -> bool:
        return self.tally.weights is not None

    @property
    def transform(self) -> Transform:
        return LOG if self.log else Transform(self.scale, self.cofactor)

    @property
    def best_cut(self) -> Gap:
        """The deepest main gap, or else the best supported lesser cut. See its `kind`."""
        return cast(
            Gap, deepest(self.main.gaps, self.period) or self.fallback or self.candidate_gap
        )

    @property
    def tentative_cut(self) -> Gap | None:
        """`best_cut`, if it is not significant and yet stands out enough to be shown."""
        cut = self.fallback
        is_named = cut and (self.leans or (cut.kind == "candidate" and cut.pvalue < NAMED_PVALUE))
        return cut if is_named and not self.main.gaps else None

    @property
    def n_modes(self) -> int:
        return len(self.modes)

    @property
    def main(self) -> "ModeAnalysis":
        """The result without ripples, combs and stray values. `pvalue` is still the whole's."""
        if not self.main_modes:
            return self
        gaps = tuple(gap for gap in self.gaps if gap not in self.finer_gaps)
        return replace(self, modes=self.main_modes, gaps=gaps, main_modes=())

    def to_dict(self) -> dict[str, Any]:
        main = {name: getattr(self.main, name) for name in ("n_modes", "modes", "gaps")}
        return super().to_dict() | {"main": plain(main)}

    def label(self, values: Any) -> Ints:
        """Each value's mode, counted from 0; -1 for a missing one.

        A value on a cut goes up, unless the buckets had upper edges.
        """
        given = [values] if np.isscalar(values) else values
        if self.edges:
            nudge = 1e-6 * np.diff(self.tally.values).min() * (-1 if self.edges == "upper" else 1)
            numbers = edges_as_floats(given, "values") + nudge
        else:
            numbers = as_floats(given, "values")[0]
        numbers = self.circle.wrap(numbers) if self.circle else numbers
        labels = np.searchsorted(cuts_of(self.gaps), numbers, side="right") % self.n_modes
        labels[np.isnan(numbers)] = -1
        return labels[0] if np.isscalar(values) else labels

    @property
    def can_expand(self) -> bool:
        """Whether the sample can be listed value by value along a line, as `spacing` needs."""
        is_plain = not (self.weighted or self.circle or self.edges)
        return is_plain and self.n <= max(MOST_EXPANDED, len(self.tally.values))

    def expanded(self) -> Sample:
        """The values on the tested scale, with heavy ties scattered, or each would make a peak."""
        given = self.resolution if self.recording and self.recording.is_given else None
        rng = np.random.default_rng([self.resampling.key, 0, 2])
        return untied_sample(self.tally, given, self.transform, rng).on_scale(self.transform)

    @cached_property
    def spacing(self) -> SpacingAnalysis | None:
        """The paper's analysis at its defaults; None unless the sample `can_expand`."""
        return self.analyze_spacing(rng=self.resampling.key, workers=self.resampling.workers)

    def analyze_spacing(self, **settings: Any) -> SpacingAnalysis | None:
        """`spacing`, with any of the settings of `antimode.analyze_spacing`."""
        if not self.can_expand:
            return None
        return analyze_spacing(self.expanded(), **settings)

    def format(self, value: float) -> str:
        """A value with enough digits to tell the modes apart."""
        values = self.tally.values
        bulk = values[len(values) * 3 // 4] - values[len(values) // 4]
        return number(value, bulk if self.transform.is_linear else None)

    @property
    def summary(self) -> str:
        evidence, main = pvalue_phrase(self.pvalue, self.n_resamples), self.main
        places = listed([self.format(mode.location) for mode in main.modes])
        finer = listed([self.format(gap.location) for gap in self.finer_gaps], 4)
        finer = f"{counted(len(self.finer_gaps), 'finer gap')}, at {finer}"
        if main.gaps:
            cuts = listed([self.format(gap.location) for gap in main.gaps])
            kind, rest = (
                ("main modes", f"; the data also has {finer}") if self.finer_gaps else ("modes", "")
            )
            return (
                f"There are {main.n_modes} {kind}, near {places} ({evidence}); cut at {cuts}{rest}."
            )
        text = f"There is no evidence of more than one mode ({evidence})"
        if self.finer_gaps:
            text = f"There is one main mode, near {places}; the data also has {finer} ({evidence})"
        if (cut := self.tentative_cut) is None:
            return f"{text}."
        if cut.kind == "candidate":
            return f"{text}; the best candidate gap is at {self.format(cut.location)}."
        place = self.format(cut.location)
        return f"{text}. A shoulder at {place}, with no dip, may mark a second population."

    @property
    def notes(self) -> list[str]:
        """What a reader should know about the data before trusting the answer."""
        notes = [*self.remarks]
        if self.rows_clump:
            notes.append(f"Neighbouring {CLUMPED}")
        if not self.gaps and not self.finer_gaps:
            notes += self._reasons_for_no_evidence()
        for pile in self.piles:
            notes.append(
                f"There is a pile of {pile.count:,} values ({pile.share:.0%}) at exactly "
                f"{self.format(pile.value)}; it {self._effect_of(pile)}."
            )
        return notes + (self.recording.notes if self.recording else [])

    def _reasons_for_no_evidence(self) -> list[str]:
        notes, values = [], self.tally.values
        if self.n_effective < SMALL_SAMPLE:
            size = f"of {self.n}" if self.n < SMALL_SAMPLE else f"that is worth {self.n_effective}"
            notes.append(
                f"A sample {size} is too small to tell: it would often miss even two "
                "well-separated modes."
            )
        is_inferred = not (self.recording and self.recording.is_given) and self.tally.step is None
        if self.edges or self.tally.buckets:
            return notes
        if len(values) == 2 or (
            is_inferred
            and len(values) <= min(RATING_SCALE, self.n / 3)
            and np.diff(values).min() > 1.5 * written_step(values)
        ):
            notes.append(
                f"There are only {'two' if len(values) == 2 else len(values)} different values, "
                "taken for neighbours on a grid. If values between them were possible, give the "
                "resolution."
            )
        return notes

    def _effect_of(self, pile: Pile) -> str:
        main = self.main
        if main.gaps and any(mode.location == pile.value for mode in main.modes):
            return "makes a mode"
        return "does not count as a " + ("main mode" if self.finer_gaps else "mode") + " of its own"

    def records(self) -> list[dict[str, Any]]:
        names = ("cut_above", "gap_pvalue", "gap_depth")
        cuts = [dict(zip(names, (g.location, g.pvalue, g.depth), strict=True)) for g in self.gaps]
        last = dict.fromkeys(names, np.nan)
        return [
            {"mode": index, **mode.to_dict(), **cut}
            for index, (mode, cut) in enumerate(zip(self.modes, [*cuts, last], strict=False))
        ]
