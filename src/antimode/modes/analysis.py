"""How many modes a sample has, and where to cut it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..base.arrays import Ints, as_floats
from ..base.pvalues import Resampling
from ..base.results import Analysis, bulky, plain
from ..base.wording import counted, listed, number, pvalue_phrase
from ..recording.findings import Recording
from ..recording.piles import RATING_SCALE, Pile
from ..recording.resolution import written_step
from ..recording.tally import Tally
from ..spacing.analysis import SpacingAnalysis, analyze_spacing
from .gaps import Gap, Mode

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
    of the rows casts doubt on the modes.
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

    derived = ("summary", "notes", "n_modes", "rows_clump")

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
        """Each value's mode, counted from 0; -1 for a missing one. A value on a cut goes up."""
        numbers = as_floats([values] if np.isscalar(values) else values, "values")[0]
        labels = np.searchsorted([gap.location for gap in self.gaps], numbers, side="right")
        labels[np.isnan(numbers)] = -1
        return labels[0] if np.isscalar(values) else labels

    @property
    def can_expand(self) -> bool:
        """Whether the sample is small enough to list value by value, as `spacing` needs."""
        return self.n <= max(MOST_EXPANDED, len(self.tally.values))

    @cached_property
    def spacing(self) -> SpacingAnalysis | None:
        """The paper's analysis at its defaults; None where the counts are too many to expand."""
        return self.analyze_spacing(rng=self.resampling.key, workers=self.resampling.workers)

    def analyze_spacing(self, **settings: Any) -> SpacingAnalysis | None:
        """`spacing`, with any of the settings of `antimode.analyze_spacing`."""
        if not self.can_expand:
            return None
        return analyze_spacing(self.tally.sample(), log=self.log, **settings)

    def format(self, value: float) -> str:
        """A value with enough digits to tell the modes apart."""
        values = self.tally.values
        return number(
            value, None if self.log else values[len(values) * 3 // 4] - values[len(values) // 4]
        )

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
        if self.finer_gaps:
            return f"There is one main mode, near {places}; the data also has {finer} ({evidence})."
        text = f"There is no evidence of more than one mode ({evidence})"
        if self.candidate_gap is None:
            return f"{text}."
        return f"{text}; the best candidate gap is at {self.format(self.candidate_gap.location)}."

    @property
    def notes(self) -> list[str]:
        """What a reader should know about the data before trusting the answer."""
        notes = []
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
            for index, (mode, cut) in enumerate(zip(self.modes, [*cuts, last], strict=True))
        ]
