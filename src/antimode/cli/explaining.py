"""`--explain` and `--compare`: a file's other columns against the modes that were found."""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from ..base.results import plain
from ..explaining.analysis import explanation_of
from ..explaining.comparison import BestColumns, Comparison, Explained
from ..explaining.levels import in_natural_order
from ..explaining.results import Explanation
from ..modes.results import ModeAnalysis
from ..modes.screening import Screened, Screening
from ..tables.columns.any_kind import as_it_holds, as_words
from .jobs import Work
from .messages import tell
from .options import ModesOptions
from .progress import progress_bar

WIDE = 50  # tested columns, beyond which they are not set against one another
MOST_COMPARED = 50  # different numbers or times; more are compared in ranges


@dataclass(frozen=True)
class FollowUp:
    """What was found beyond the modes. `is_single` is for one sample, rather than a screening."""

    comparison: Comparison | None
    best_columns: BestColumns | None
    is_single: bool

    @property
    def answers(self) -> dict[str, Any]:
        """The results to show, by their titles."""
        found: dict[str, Any] = {}
        if self.comparison:
            found[f"By {self.comparison.column}"] = self.comparison
        if best := self.best_columns:
            found["What goes with the modes"] = (
                best.samples[0].explanation if self.is_single else best
            )
        return found

    @property
    def pictured(self) -> dict[str, Any]:
        return {title: own for title, own in self.answers.items() if getattr(own, "samples", True)}

    @cached_property
    def _explanations(self) -> dict[str, dict[Any, Explanation]]:
        asked = {"comparison": self.comparison, "explanation": self.best_columns}
        return {
            key: {(own.column, own.group): own.explanation for own in result.samples}
            for key, result in asked.items()
            if result
        }

    def explanation_for(self, row: Screened) -> Explanation | None:
        return self._explanations.get("explanation", {}).get((row.column, row.group))

    def keys_for(self, row: Screened) -> dict[str, Any]:
        """What a row gains in JSON."""
        own = {key: known.get((row.column, row.group)) for key, known in self._explanations.items()}
        if (compared := own.get("comparison")) is not None:
            return plain(own | {"comparison": compared[0] if compared.rows else None})
        return plain(own)


def follow_up(
    work: Work, rows: list[Screened], screening: Screening | None, options: ModesOptions
) -> FollowUp:
    questions = _Questions(work, rows, screening)
    comparison = None if work.compared is None else questions.comparison(work.compared)
    best_columns = questions.best_columns() if options.explain else None
    return FollowUp(comparison, best_columns, is_single=screening is None)


@dataclass(frozen=True)
class _Questions:
    """The `rows` that were tested, and their `screening` if there are several."""

    work: Work
    rows: list[Screened]
    screening: Screening | None

    def samples(self) -> Iterator[tuple[Screened, str, ModeAnalysis]]:
        """Each tested row with its title, and the modes that are shown for it."""
        for row in self.rows:
            if row.analysis and self.screening:
                yield row, self.screening._title(row), self.screening._as_shown(row)
            elif row.analysis:
                yield row, row.name, row.analysis

    def _explained(
        self, row: Screened, title: str, found: ModeAnalysis, columns: Mapping[Hashable, Any]
    ) -> Explained:
        rows = self.work.groups[row.group]
        rows = slice(found._entries.n_rows) if isinstance(rows, slice) else rows
        own = {name: getattr(cells, "iloc", cells)[rows] for name, cells in columns.items()}
        return Explained(row.column, row.group, title, explanation_of(found, own))

    @cached_property
    def _others(self) -> dict[Hashable, Any]:
        work, chosen = self.work, self.work.others
        if len(work.columns) == 1 or len(work.columns) > WIDE:
            chosen = {name: column for name, column in chosen.items() if name not in work.columns}
        if len(work.columns) > WIDE:
            tell(f"Note: with over {WIDE} tested columns, --explain tries only the others.")
        return {name: as_it_holds(work.table, column) for name, column in chosen.items()}

    def best_columns(self) -> BestColumns:
        chosen = [own for own in self.samples() if own[2].main.n_modes > 1 or not self.screening]
        explained = []
        with progress_bar("Explaining") as advance:
            for row, title, found in chosen:
                others = {name: cells for name, cells in self._others.items() if name != row.column}
                explained.append(self._explained(row, title, found, others))
                advance(len(explained), len(chosen))
        return BestColumns(tuple(explained))

    def comparison(self, column: int) -> Comparison:
        table = self.work.table
        name, cells = table.titles[column], as_it_holds(table, column)
        if pd.Series(cells).nunique() <= MOST_COMPARED:
            is_timed = cells.dtype.kind in "Mm"
            codes, levels = pd.factorize(cells if is_timed else as_words(table, column), is_timed)
            if is_timed:
                levels = pd.Index(levels).astype(str)
            else:
                # The order is the whole table's, so that every group has the same first level.
                codes, levels = in_natural_order(codes, levels)
            cells = pd.Series(pd.Categorical.from_codes(codes, levels))
        return Comparison.of(name, [self._explained(*own, {name: cells}) for own in self.samples()])
