"""The column, if any, by which a table lists its rows, where that is why neighbours are alike."""

from collections.abc import Callable, Hashable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ..base.arrays import Ints
from ..base.laziness import changed
from .cutting.gaps import cuts_of
from .results import ModeAnalysis
from .testing.row_order import judged_rows, rows_clump

LEAST_STRETCH = 4  # neighbouring rows of one level, on average


@dataclass(frozen=True)
class Listings:
    """`columns` gives a table's, if they are needed, each as an array that row numbers index."""

    columns: Callable[[], Mapping[Hashable, Any]]
    # A wide table is searched once for each set of rows, rather than once for each sample.
    _stretches: dict[bytes, list[tuple[Hashable, Ints]]] = field(default_factory=dict)

    def named_in(self, found: ModeAnalysis, rows: Any = slice(None)) -> ModeAnalysis:
        """With `listed_by` set to the coarsest column within whose levels the rows do not clump.

        The sample lies in those `rows` of the table.
        """
        if not found.rows_clump or found.listed_by is not None:
            return found
        entries, cuts = found._entries, cuts_of(found._workings.main)
        judged = judged_rows(entries.n_rows)
        values = np.full(entries.n_rows, np.nan)
        values[entries.row_numbers] = entries.values
        values, own = values[judged], np.arange(entries.n_rows)[judged]
        if circle := found.circle:
            values = circle.unroll(circle.wrap(values), cuts[0] if cuts else circle.start)
        is_filled = ~np.isnan(values)
        for name, kinds in self._in_stretches(own if isinstance(rows, slice) else rows[own]):
            if name not in entries.names and not rows_clump(
                values[is_filled], cuts, kinds[is_filled]
            ):
                return changed(found, listed_by=name)
        return found

    def _in_stretches(self, rows: Ints) -> list[tuple[Hashable, Ints]]:
        """The columns whose levels come in stretches, with each row's level; the coarsest first."""
        if (key := rows.tobytes()) not in self._stretches:
            found = []
            for name, cells in self.columns().items():
                with suppress(TypeError):  # cells that are lists
                    kinds = pd.factorize(cells[rows], use_na_sentinel=False)[0]
                    if 0 < np.count_nonzero(np.diff(kinds)) < len(rows) / LEAST_STRETCH:
                        found.append((name, kinds))
            self._stretches[key] = sorted(found, key=lambda column: column[1].max())
        return self._stretches[key]
