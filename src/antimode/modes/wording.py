"""The answer about modes, and the notes beside it, in words."""

from collections.abc import Hashable, Iterator, Sequence
from functools import partial

import numpy as np

from ..base.messages import Message, Option, Phrase
from ..base.pvalues import more_replicates
from ..base.wording import counted, listed, number, pvalue_phrase
from ..recording.results import Recording
from ..recording.rounding.piles import Pile
from ..recording.rounding.resolution import written_step
from ..recording.samples.tally import RATING_SCALE
from .cutting.division import Division
from .cutting.gaps import Gap, Mode
from .observations import Observations

# Below this, two equal normals four deviations apart are missed about half of the time or more.
SMALL_SAMPLE = 80
MOST_PILES = 3  # that get a note each
# One cut of each kind, and several.
KINDS = {
    "gap": ("a significant gap", "significant gaps"),
    "candidate": ("a dip, not significant", "dips, not significant"),
    "shoulder": ("a shoulder, not significant", "shoulders, not significant"),
    "partition": ("a plain partition, not significant", "plain partitions, not significant"),
}


def on_order(listed_by: Hashable, whose: str = "") -> Message:
    """The note on rows that clump. `whose` names the samples of a screening that it is about."""
    start = f"In {whose}, neighbouring" if whose else "Neighbouring"
    if listed_by is None:
        return Message(
            f"{start} rows resemble each other, and rows that are not independent can show modes ",
            "by chance. Use " + Option("series", True) + " if they are in time order, or ",
            Option("subjects", ...) + " if they are repeated measures.",
        )
    return Message(
        f"{start} rows resemble each other, as the table is listed by {listed_by!r}. If that ",
        "column marks repeated measures, give it to " + Option("subjects", ...) + ".",
    )


def on_seeds(what: str, pvalue: float, alpha: float, n_resamples: int) -> Phrase:
    near = f"{pvalue_phrase(pvalue)} is near the level of {alpha:g}"
    return f"Another seed could change {what}, since {near}. " + more_replicates(n_resamples)


def format_value(rows: Observations, value: float) -> str:
    values = rows.tally.values
    bulk = values[len(values) * 3 // 4] - values[len(values) // 4]
    return number(value, bulk if rows.transform.is_linear else None)


def _listed_at(rows: Observations, parts: Sequence[Gap | Mode], most: int = 8) -> str:
    return listed([format_value(rows, part.location) for part in parts], most)


def summary_of(rows: Observations, found: Division, recording: Recording, evidence: str) -> str:
    at = partial(_listed_at, rows)
    places = at(found.main_modes)
    finer = f"; the data also has {counted(len(found.finer), 'finer gap')}, at {at(found.finer, 4)}"
    if found.main:
        kind, rest = ("main modes", finer) if found.finer else ("modes", "")
        count, cuts = len(found.main_modes), at(found.main)
        return f"There are {count} {kind}, near {places} ({evidence}); cut at {cuts}{rest}."
    text = f"There is no evidence of more than one mode ({evidence})"
    if found.finer:
        text = f"There is one main mode, near {places}{finer} ({evidence})"
    elif recording.favoured or recording.hides_modes:
        text += f", once {_marks_of(recording)} are taken for rounding"
    if (cut := found.tentative) is None:
        return f"{text}."
    if found.is_apart:
        below = int(rows.tally.counts[: rows.tally.values.searchsorted(cut.location)].sum())
        count, side = min((below, "below"), (rows.tally.n - below, "above"))
        return f"{text}, though {count:,} values lie apart, {side} {at([cut])}."
    if cut.kind == "candidate":
        return f"{text}; the best candidate gap is at {at([cut])}."
    return f"{text}. A shoulder at {at([cut])}, with no dip, may mark a second population."


def _marks_of(recording: Recording) -> str:
    if recording.favoured:
        return f"the spikes in steps of {listed([number(step) for step in recording.favoured])}"
    return "the spikes and holes at single values"


def split_summary(
    rows: Observations, found: Division, gaps: Sequence[Gap], modes: Sequence[Mode], evidence: str
) -> str:
    medians = listed([format_value(rows, mode.median) for mode in modes])
    text = f"As asked, there is one group, with median {medians}"
    if gaps:
        kinds = {kind: [gap for gap in gaps if gap.kind == kind] for kind in KINDS}
        cuts = [
            f"at {_listed_at(rows, own)} ({KINDS[kind][len(own) > 1]})"
            for kind, own in kinds.items()
            if own
        ]
        text = (
            f"As asked, there are {len(modes)} groups, with medians {medians}; cut {listed(cuts)}"
        )
    verdict = "no evidence of more than one mode"
    if found.gaps:
        verdict = counted(len(found.main_modes), "main mode" if found.finer else "mode")
    return f"{text}. The test finds {verdict} ({evidence})."


def scale_hint(scale: str, found: Division, moved: float | None) -> Message:
    """`moved` is the share of the values between its cuts and the linear scale's, if it has any."""
    places = listed([number(mode.location) for mode in found.main_modes], 4)
    count = "two" if len(found.main_modes) == 2 else len(found.main_modes)
    shows, use = f"The {scale} scale shows {count} modes, near {places}", Option("scale", scale)
    if moved is None:
        return f"{shows}; use " + use + " to cut between them."
    cuts = listed([number(gap.location) for gap in found.main], 4)
    change = f"would cut at {cuts}, which moves {moved:.0%} of the values to another mode"
    return f"{shows}, and {change}; use " + use + " to cut there."


def notes_on(rows: Observations, found: Division, recording: Recording) -> list[Phrase]:
    notes = [] if found.gaps else [*_reasons_for_no_evidence(rows, recording)]
    return [*notes, *_pile_notes(rows, found, recording.piles), *recording.notes]


def _pile_notes(rows: Observations, found: Division, piles: Sequence[Pile]) -> Iterator[str]:
    tops = {mode.location for mode in found.main_modes if found.main}
    mode = "main mode" if found.finer else "mode"
    lesser = [pile for pile in piles if pile.value not in tops]
    if len(lesser) > MOST_PILES:
        places = listed([format_value(rows, pile.value) for pile in lesser], 4)
        size = f"{sum(p.count for p in lesser):,} values ({sum(p.share for p in lesser):.0%})"
        yield f"There are piles at exactly {places}, with {size} in all; none counts as a {mode}."
        piles = [pile for pile in piles if pile.value in tops]
    for pile in piles:
        effect = "makes a mode" if pile.value in tops else f"does not count as a {mode} of its own"
        size, place = f"{pile.count:,} values ({pile.share:.0%})", format_value(rows, pile.value)
        yield f"There is a pile of {size} at exactly {place}; it {effect}."


def _reasons_for_no_evidence(rows: Observations, recording: Recording) -> Iterator[str]:
    tally, values, n = rows.tally, rows.tally.values, rows.tally.n
    if recording.n_effective < SMALL_SAMPLE:
        size = f"of {n}" if n < SMALL_SAMPLE else f"that is worth {recording.n_effective}"
        why = "it would often miss even two well-separated modes"
        yield f"A sample {size} is too small to tell: {why}."
    is_inferred = not recording.is_given and tally.step is None
    is_few = is_inferred and len(values) <= min(RATING_SCALE, n / 3)
    if not (rows.edges or tally.buckets) and (
        len(values) == 2 or (is_few and np.diff(values).min() > 1.5 * written_step(values))
    ):
        yield (
            f"There are only {'two' if len(values) == 2 else len(values)} different values, "
            "taken for neighbours on a grid. If values between them were possible, give the "
            "resolution."
        )
