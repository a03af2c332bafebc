"""From a sample to each kind of result, with the details left until they are read."""

from dataclasses import replace
from operator import attrgetter

import numpy as np

from ..base.laziness import later
from ..base.messages import STORED, worded
from ..base.pvalues import Resampling
from .cutting.gaps import cuts_of
from .entries import Entries
from .observations import Observations
from .pipeline import Pipeline
from .results import ModalityResult, ModeAnalysis
from .settings import Settings
from .testing.row_order import judged_rows, rows_clump


def modality_of(rows: Observations, settings: Settings, resampling: Resampling) -> ModalityResult:
    steps = Pipeline(replace(rows, entries=Entries(np.zeros(0), 0)).kept(), settings, resampling)
    return ModalityResult(
        statistic=steps.statistic,
        pvalue=steps.pvalue,
        n=rows.tally.n,
        n_missing=rows.tally.n_missing,
        n_resamples=len(steps.reference.replicates),
        resolution=steps.recording.resolution,
        piles=steps.recording.piles,
        null_distribution=later(Pipeline.null_distribution, steps),
        recording=steps.recording,
        scale=rows.transform.name,
        cofactor=rows.transform.cofactor,
        notes=later(_notes_on_test, steps),
        _most_resamples=resampling.n_resamples,
    )


def analysis_of(rows: Observations, settings: Settings, resampling: Resampling) -> ModeAnalysis:
    steps = Pipeline(rows.kept(), settings, resampling)
    return ModeAnalysis(
        n=rows.tally.n,
        n_missing=rows.tally.n_missing,
        statistic=steps.statistic,
        pvalue=steps.pvalue,
        alpha=settings.alpha,
        n_resamples=len((steps.gaps_reference[0] if steps.gaps else steps.reference).replicates),
        modes=later(_MODES, steps),
        gaps=steps.gaps,
        candidate_gap=later(_CANDIDATE, steps),
        recording=later(Pipeline.judged_recording, steps),
        rows_clump=bool(steps.gaps) and _rows_clump(rows, cuts_of(steps.main)),
        scale=rows.transform.name,
        cofactor=rows.transform.cofactor,
        better_scale=later(_better_scale, steps),
        _workings=steps,
    )


_MODES, _CANDIDATE = attrgetter("division.modes"), attrgetter("detailed.candidate")


def _better_scale(steps: Pipeline) -> str | None:
    return steps.hint.scale if steps.hint else None


def _notes_on_test(steps: Pipeline) -> tuple[str, ...]:
    hint = None if steps.is_significant else steps.hint
    notes = hint and hint.note, *steps.rows.notes, steps.on_seeds(of_gaps=False)
    return tuple(worded(note, STORED) for note in notes if note)


def _rows_clump(rows: Observations, cuts: list[float]) -> bool:
    if rows.values is None or rows.are_dependent:
        return False
    values = rows.values[judged_rows(len(rows.values))]
    return rows_clump(rows.circle.unroll(values, cuts[0]) if rows.circle and cuts else values, cuts)
