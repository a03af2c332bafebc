"""`ModalityResult` and `ModeAnalysis`: what the two questions about a sample return."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.display import presenter
from ..base.errors import bad_setting
from ..base.laziness import cached_property, changed, deferring
from ..base.messages import STORED, Phrase, worded
from ..base.options import whole_number
from ..base.pvalues import Resampling
from ..base.results import Analysis, Forwarded, HypothesisTest, bulky, notes_in, plain
from ..base.wording import pvalue_phrase
from ..recording.results import Recording
from ..recording.rounding.piles import Pile
from ..recording.samples.circles import Circle
from ..recording.samples.sorted import Sample
from ..recording.samples.tally import Tally
from ..recording.samples.transforms import Transform
from ..recording.spreading import untied_sample
from ..spacing.analysis import SpacingAnalysis, analyze_spacing
from .cutting.division import deepest
from .cutting.gaps import Gap, Mode, cuts_of
from .entries import Entries
from .labelling import Labeller
from .pipeline import Pipeline
from .settings import MOST_GROUPS, RESAMPLES
from .testing.bound import as_told
from .wording import format_value, notes_on, on_order, split_summary, summary_of

if TYPE_CHECKING:
    from ..explaining.results import Explanation

MOST_EXPANDED = 20_000_000
CUT_COLUMNS = ("cut_above", "gap_pvalue", "gap_depth", "gap_kind")


@deferring("null_distribution", "notes")
@dataclass(frozen=True)
class ModalityResult(HypothesisTest):
    """The test of one mode against more.

    Attributes
    ----------
    statistic, pvalue : float
        The best gap's score, and the chance of one as high under one mode.
    n, n_missing : int
        The numbers of values that were used, and that were missing.
    n_resamples : int
        The number of replicates behind the p-value; 0 if that is the bound on a clear score.
    null_distribution : ndarray
        The statistics of replicates, drawn when first read: all that were allowed, unless the
        p-value is plainly above 0.05.
    recording : Recording
        How the values seem to have been rounded.
    resolution, piles : float, tuple of Pile
        Those of the `recording`.
    scale, cofactor : str, float or None
        The scale that was tested, and the cofactor if it is asinh.
    notes : tuple of str
        How the input was taken, any scale that shows more, and whether the seed could matter.
    """

    n: int
    n_missing: int
    n_resamples: int
    resolution: float
    piles: tuple[Pile, ...]
    null_distribution: Floats = bulky()
    recording: Recording | None = None
    scale: str = "linear"
    cofactor: float | None = None
    notes: tuple[str, ...] = ()
    _most_resamples: int = bulky(default=RESAMPLES)

    title = "One mode against more"
    statistic_name = "score"

    @property
    def note(self) -> str:
        return " ".join(self.notes)

    @property
    def _evidence(self) -> str:
        return pvalue_phrase(*as_told(self.pvalue, self._most_resamples))


@deferring("modes", "candidate_gap", "recording", "better_scale")
@dataclass(frozen=True, kw_only=True)
class ModeAnalysis(Analysis):
    """The modes that a sample supports, and the gaps between them.

    Attributes
    ----------
    summary : str
        The answer in a sentence or two.
    notes : list of str
        What to know about the data before trusting the answer.
    statistic, pvalue : float
        The best gap's score, and the chance of one as high under one mode.
    n_modes : int
        A lower bound on the number of modes, at level `alpha`; in a `split`, the number asked for.
    is_split : bool
        Whether this came from `split`, so that not every one of its `gaps` need be significant.
    modes, gaps : tuple of Mode, tuple of Gap
        From left to right. On a circle, several modes have as many gaps, and each ends at its own.
    main : ModeAnalysis
        The same, with only the modes that a person would point to.
    finer_gaps : tuple of Gap
        The significant gaps that `main`, or a split, leaves out.
    best_cut : Gap
        Where to cut, even if no gap is significant. See its `kind`.
    candidate_gap : Gap or None
        The best gap that did not pass.
    n, n_missing : int
        The numbers of values that were used, and that were missing.
    alpha, n_resamples : float, int
        The level, and the number of replicates behind the gaps' p-values.
    recording : Recording
        How the values seem to have been rounded. Its `piles`, `resolution`, `favoured` and
        `n_effective` can be read here too.
    rows_clump : bool
        Whether the order of the rows casts doubt on the modes.
    listed_by : name or None
        The column that accounts for that order, where the sample was tested as part of a table.
    scale, cofactor : str, float or None
        The scale that was tested, and the cofactor if it is asinh.
    better_scale : str or None
        A log-like scale that has a main gap where this one has none.
    series, n_subjects, weighted, period, edges, cumulative : object
        How the input was taken; see `find_modes`.
    spacing : SpacingAnalysis or None
        The paper's analysis at its defaults, computed when first read.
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
    recording: Recording
    rows_clump: bool
    scale: str
    cofactor: float | None
    better_scale: str | None
    is_split: bool = False
    listed_by: Hashable = None
    _workings: Pipeline = bulky()
    _screening_note: Phrase | None = bulky(default=None)

    piles = Forwarded[tuple[Pile, ...]]("recording.piles")
    resolution = Forwarded[float]("recording.resolution")
    favoured = Forwarded[tuple[float, ...]]("recording.favoured")
    n_effective = Forwarded[int]("recording.n_effective")
    series = Forwarded[bool]("_workings.settings.series")
    n_subjects = Forwarded[int | None]("_workings.rows.n_subjects")
    period = Forwarded[float | None]("_workings.settings.period")
    edges = Forwarded[str | None]("_workings.rows.edges")
    cumulative = Forwarded[bool]("_workings.rows.cumulative")
    _entries = Forwarded[Entries]("_workings.rows.entries")
    # These are no findings, but a release has shown them, so they stay readable.
    tally = Forwarded[Tally]("_workings.rows.tally")
    transform = Forwarded[Transform]("_workings.rows.transform")
    circle = Forwarded[Circle | None]("_workings.rows.circle")
    resampling = Forwarded[Resampling]("_workings.resampling")
    fallback = Forwarded[Gap | None]("_workings.detailed.fallback")
    leans = Forwarded[bool]("_workings.detailed.is_clear_shoulder")

    derived = (
        "summary", "notes", "n_modes", "rows_clump", "best_cut", "weighted", "n", "n_missing",
        "statistic", "pvalue", "alpha", "n_resamples", "modes", "gaps", "candidate_gap", "piles",
        "resolution", "favoured", "n_effective", "log", "recording", "series", "n_subjects",
        "scale", "cofactor", "period", "edges", "cumulative",
    )  # fmt: skip

    @property
    def n_modes(self) -> int:
        return max(1, len(self.gaps)) if self.circle else len(self.gaps) + 1

    @property
    def log(self) -> bool:
        return self.scale == "log"

    @property
    def weighted(self) -> bool:
        return self.tally.weights is not None

    @property
    def best_cut(self) -> Gap:
        """The deepest main gap, or else the best supported lesser cut. See its `kind`."""
        main = deepest(self._workings.main, self.period)
        return cast(Gap, main or self.fallback or self.candidate_gap)

    @property
    def finer_gaps(self) -> tuple[Gap, ...]:
        kept = self.gaps if self.is_split else self._workings.main
        return tuple(gap for gap in self._workings.gaps if gap not in kept)

    @property
    def tentative_cut(self) -> Gap | None:
        """The best cut, if the sentence names it though it is not significant."""
        return None if self.is_split else self._workings.told.tentative

    @property
    def main_modes(self) -> tuple[Mode, ...]:
        """Empty if they are just `modes`."""
        own = self._workings
        return () if self.is_split or self.gaps == own.main else own.division.main_modes

    @property
    def main(self) -> "ModeAnalysis":
        """The result without ripples, combs and stray values. `pvalue` is still the whole's."""
        gaps = self._workings.main
        return changed(self, modes=self.main_modes, gaps=gaps) if self.main_modes else self

    def split(self, k: int) -> "ModeAnalysis":
        """Cut the sample into a number of groups that you know it has.

        The cuts are significant gaps, the main ones first; then dips and shoulders that have some
        support; and then those that leave the least variance within groups, on the tested scale.

        Parameters
        ----------
        k : int
            The number of groups, up to the number of different values.

        Returns
        -------
        ModeAnalysis
            With k `modes` and k - 1 `gaps`, or k on a circle. Each gap's `kind` says what it is,
            and only a "gap" is significant. `pvalue` and `best_cut` are still the whole's.
        """
        k, distinct = whole_number("k", k, 1, MOST_GROUPS), len(self.tally.values)
        if k > distinct:
            things = "buckets that hold values" if self.tally.buckets else "different values"
            fault = f"is more than the {distinct} {things}"
            raise bad_setting("k", k, fault, "ask for fewer groups")
        gaps, modes = self._workings.split(k)
        return changed(self, modes=modes, gaps=gaps, is_split=True)

    @property
    def summary(self) -> str:
        rows, found = self._workings.rows, self._workings.told
        evidence = pvalue_phrase(*as_told(self.pvalue, self.resampling.n_resamples))
        if self.is_split:
            return split_summary(rows, found, self.gaps, self.modes, evidence)
        return summary_of(rows, found, self.recording, evidence)

    @property
    def notes(self) -> list[str]:
        """What a reader should know about the data before trusting the answer."""
        return notes_in(self, STORED)

    @property
    def remarks(self) -> tuple[str, ...]:
        """Those of the `notes` that say how the input was taken."""
        return tuple(worded(note, STORED) for note in self._remarks)

    @property
    def _remarks(self) -> list[Phrase]:
        own = self._workings
        leading = self._screening_note, own.hint.note if own.hint else None
        return [*filter(None, leading), *own.rows.notes]

    @property
    def _notes(self) -> list[Phrase]:
        own = self._workings
        order = on_order(self.listed_by) if self.rows_clump else None
        doubts = filter(None, [own.on_seeds(of_gaps=True), order])
        return [*self._remarks, *doubts, *notes_on(own.rows, own.division, self.recording)]

    def format(self, value: float) -> str:
        """A value with enough digits to tell the modes apart."""
        return format_value(self._workings.rows, value)

    def to_dict(self) -> dict[str, Any]:
        main = {name: getattr(self.main, name) for name in ("n_modes", "modes", "gaps")}
        return super().to_dict() | plain({"main": main, "labelling": self._labeller.beyond_cuts()})

    def records(self) -> list[dict[str, Any]]:
        records = []
        for index, (mode, gap) in enumerate(zip_longest(self.modes, self.gaps)):
            record = {"mode": index, **mode.to_dict()}
            record["share_low"], record["share_high"] = record.pop("share_interval")
            cut = (gap.location, gap.pvalue, gap.depth, gap.kind) if gap else (*[np.nan] * 3, None)
            records.append(record | dict(zip(CUT_COLUMNS, cut, strict=True)))
        return records

    def label(self, values: Any) -> Ints:
        """Say which mode each value belongs to.

        A value on a cut goes up, unless the buckets had upper edges.

        Parameters
        ----------
        values : array-like or float
            Any values in the sample's units.

        Returns
        -------
        ndarray or int
            Each one's mode, counted from 0; -1 for a missing one.
        """
        return self._labeller.label(values)

    @property
    def _labeller(self) -> Labeller:
        tolerance = 1e-6 * float(np.diff(self.tally.values).min()) if self.edges else 0.0
        return Labeller(tuple(cuts_of(self.gaps)), self.circle, self.edges, tolerance)

    def explain(
        self, table: Any, *, columns: Sequence[Hashable] | str | None = None
    ) -> "Explanation":
        """Rank a table's other columns by how well each tells the main modes apart.

        The sample's weights, counts, subjects and `series` are allowed for. A column that goes
        with the modes need not be their cause.

        Parameters
        ----------
        table : DataFrame, mapping or two-dimensional array
            It has the sample's rows, in the same order, those with a missing value too.
        columns : name or list of names, optional
            The columns of text, numbers or times to try; all by default. Name one to compare
            its levels.

        Returns
        -------
        Explanation
            A row for each column, best first. It has none if there is only one main mode.
        """
        return presenter("explanation")(self, table, columns)

    @property
    def can_expand(self) -> bool:
        """Whether the sample can be listed value by value along a line, as `spacing` needs."""
        is_plain = not (self.weighted or self.circle or self.edges)
        return is_plain and self.n <= max(MOST_EXPANDED, len(self.tally.values))

    def expanded(self) -> Sample:
        """The values on the tested scale, with heavy ties scattered, or each would make a peak."""
        given = self.resolution if self.recording.is_given else None
        rng = np.random.default_rng([self.resampling.key, 0, 2])
        return untied_sample(self.tally, given, self.transform, rng).on_scale(self.transform)

    @cached_property
    def spacing(self) -> SpacingAnalysis | None:
        """The paper's analysis at its defaults; None unless the sample `can_expand`."""
        return self.analyze_spacing(rng=self.resampling.key, workers=self.resampling.workers)

    def analyze_spacing(self, **settings: Any) -> SpacingAnalysis | None:
        """Run the paper's analysis on this sample, with other settings than `spacing` has.

        Parameters
        ----------
        **settings
            Any of the options of `antimode.analyze_spacing`.

        Returns
        -------
        SpacingAnalysis or None
            None for weights, circles, buckets, or over 20 million counted values.
        """
        if not self.can_expand:
            return None
        return analyze_spacing(self.expanded(), **settings)
