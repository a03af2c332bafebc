"""What every screening gives: a row for each sample, the findings among them, and their table."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, TypeVar

import pandas as pd

from ..base.laziness import cached_property
from ..base.results import Analysis, Ranking, Result, bulky, plain
from .jobs import group_title, sample_name

Found = TypeVar("Found", bound=Analysis)
Record = dict[Any, Any]


@dataclass(frozen=True)
class ScreenedRow(Result, Generic[Found]):
    """One row of a screening.

    Attributes
    ----------
    column : name
        The column that was tested.
    group : object
        The value of `by`, a tuple of several, or None.
    qvalue : float or None
        Benjamini and Hochberg's adjusted p-value.
    analysis : result or None
        The sample's own analysis, unless it failed.
    error : str or None
        Why it failed.
    by : tuple
        The names of the columns whose values make the `group`.
    """

    column: Hashable
    group: Any
    qvalue: float | None
    analysis: Found | None
    error: str | None
    by: tuple[Hashable, ...] = ()
    _place: int = bulky(default=0)  # among the samples, in the order of the table

    @property
    def name(self) -> str:
        return sample_name(self.column, self.group)

    @property
    def _keys(self) -> dict[Hashable, Any]:
        return dict(zip(self.by, self.group if len(self.by) > 1 else [self.group], strict=False))

    def _with_keys(self, record: Record) -> Record:
        """With a field for each `by` column, under a name that is still free."""
        for name, key in self._keys.items():
            while name in record:
                name = f"{name}_"
            record[name] = key
        return record

    def to_dict(self) -> dict[str, Any]:
        names = ("column", "group", "by", "qvalue", "error")
        own = plain({name: getattr(self, name) for name in names})
        return own | (self.analysis.to_dict() if self.analysis else {})


Row = TypeVar("Row", bound=ScreenedRow[Any])


@dataclass(frozen=True)
class ScreenedRows(Ranking[Row]):
    alpha: float
    rows: tuple[Row, ...]

    _TABLE: ClassVar[tuple[str, ...]]  # what `to_table` says of each feature

    def _is_finding(self, row: Row) -> bool:
        return row.qvalue is not None and row.qvalue <= self.alpha

    @property
    def findings(self) -> tuple[Row, ...]:
        return tuple(filter(self._is_finding, self.rows))

    @cached_property
    def _has_one_column(self) -> bool:
        return len({row.column for row in self.rows}) == 1

    def _title(self, row: Row) -> str:
        """A row's name, without its column where all have the same."""
        return group_title(row.group) if row.by and self._has_one_column else row.name

    @property
    def _untested(self) -> str:
        """A sentence to follow the answer, if any rows failed."""
        failed = sum(row.analysis is None for row in self.rows)
        return f" {failed:,} more could not be tested." if failed else ""

    def _features(self, row: Row) -> Iterable[Record]:
        raise NotImplementedError

    def to_table(self) -> pd.DataFrame:
        """Give what was found as a table, as the command's ``--table`` writes it.

        Returns
        -------
        pandas.DataFrame
            A row for each mode, peak, dip, shift, flat or streak that its sample's q-value bears
            out, with the sample's column and group. The samples come in the table's order.
        """
        blank = dict.fromkeys(["column", "group", *self._TABLE, "qvalue"])
        # One `by` column is the group itself.
        first = next((row for row in self.rows if len(row.by) > 1), None)
        records = []
        for row in sorted(self.rows, key=lambda row: row._place):
            own = {"column": row.column, "group": row.group, "qvalue": row.qvalue}
            own |= {"group": group_title(row.group)} if first else {}
            for feature in self._features(row) if row.analysis else ():
                record = blank | {name: feature.get(name) for name in self._TABLE} | own
                records.append(row._with_keys(record) if first else record)
        return pd.DataFrame(records, columns=[*(first._with_keys(blank) if first else blank)])
