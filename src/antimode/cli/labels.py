"""`--labels`: which modes label the rows, and what to say about that."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..base.arrays import Ints
from ..base.wording import counted, listed
from ..modes.results import ModeAnalysis
from ..modes.screening import Screened
from ..tables.table import Table
from .messages import tell
from .options import ModesOptions
from .progress import progress_bar


def labellers(rows: list[Screened], options: ModesOptions) -> dict[Any, ModeAnalysis]:
    """The analysis that labels each column of each group."""
    tested = [(row, row.analysis) for row in rows if row.analysis]
    if options.findings_only:
        tested = [(row, found) for row, found in tested if row._is_finding]
    elif len(rows) > 1 and not options.groups:
        chosen = ((row, found.main if options.main else found) for row, found in tested)
        cut = [(row.name, row._is_finding) for row, found in chosen if found.gaps]
        lone_findings_note(len(tested), cut, is_grouped=bool(options.by))
    analyses = {(row.column, row.group): found for row, found in tested}
    if options.main or options.groups:
        return {key: found.main for key, found in analyses.items()}
    if any(found.finer_gaps for found in analyses.values()):
        finer_gaps_note()
    return analyses


def lone_findings_note(n_labelled: int, cut: Sequence[tuple[str, bool]], is_grouped: bool) -> None:
    """`cut` has the samples whose labels differ, each with whether it is a finding."""
    doubted, constant = [name for name, is_finding in cut if not is_finding], n_labelled - len(cut)
    if not doubted and (is_grouped or not constant):
        return
    whole = counted(n_labelled, "sample" if is_grouped else "column")
    text = f"of {whole}, the labels leave {constant:,} constant and split {len(cut):,}"
    if doubted:
        findings = counted(len(cut) - len(doubted), "finding")
        text += f", with {findings} among those. Each follows its own test, which cuts "
        text += f"{listed(doubted, 3)} too"
    tell(f"Note: {text}. --findings-only labels just the findings.")


def finer_gaps_note() -> None:
    tell("Note: the labels also change at the finer gaps; add --main for the main modes only.")


def save_labels(table: Table, labels: dict[int, Ints], path: Path) -> None:
    from ..tables.writing.labelled import write_labelled

    with progress_bar("Saving"):
        notes = write_labelled(table, labels, path)
    for note in notes if labels else [*notes, "there is no finding, so no labels were added."]:
        tell(f"Note: {note}")
    tell(f"Saved {path}")
