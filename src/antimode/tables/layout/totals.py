"""Rows that are computed from the others: totals, subtotals, and a footer of statistics."""

import math
from collections import defaultdict
from functools import cached_property

import numpy as np
import pandas as pd

from ...base.arrays import Floats, Ints
from ..cells.parsing import numbers_among
from ..columns.contents import is_numeric
from ..table import Table
from .summaries import SELDOM_NAMES, end_of_data, is_statistic, summary_word

OPENING = 3000  # rows that show whether a long table has subtotals
MOST_UNLABELLED = 200_000  # rows searched for subtotals that no word marks
FEWEST_ROWS = 10
LONGEST_FOOTER = 14  # rows


def find_totals(table: Table) -> tuple[list[int], int | None]:
    """Rows of `table.cells` that are summaries, and one that is only labelled as such."""
    if table.n_rows < 4:
        return [], None
    numbers = _Numbers(table, table.n_rows)
    totals: set[int] = set()
    doubt = None
    for column in range(len(table.names)):
        if labels := _labelled_rows(table, column):
            sure, unsure = _judge(labels, numbers, is_out_of_place=is_numeric(table, column))
            totals |= sure
            doubt = unsure if doubt is None else doubt
    totals = totals or _unlabelled_subtotals(numbers) or _unlabelled_ends(table, numbers)
    rows = table.rows_of(np.array(sorted(totals), np.int64)).tolist()
    if doubt is None or doubt in totals or table.n_rows < FEWEST_ROWS:
        return rows, None
    return rows, table.row_number(doubt)


def _labelled_rows(table: Table, column: int) -> dict[str, Ints]:
    """For each statistic, the places among the rows in use at which the column names it."""
    if table.cells[column].dtype.kind != "O":
        return {}
    cells = table.column(column)
    # Subtotals end the table, or show near its top.
    words = {*_places(cells.iloc[-30:])}
    opening = _places(cells.iloc[:OPENING]) if words or column <= 2 else {}
    words |= {"sum"} & {*opening}
    if words and len(cells) > OPENING:
        words -= _categories(opening, _Numbers(table, OPENING))
    return _places(cells) if words else {}


def _places(cells: pd.Series) -> dict[str, Ints]:
    found = defaultdict(list)
    for cell in {cell for cell in cells.tolist() if isinstance(cell, str)}:
        if word := summary_word(cell):
            found[word].append(cell)
    return {word: np.flatnonzero(cells.isin(texts)) for word, texts in found.items()}


def _all_places(labels: dict[str, Ints]) -> Ints:
    return np.sort(np.concatenate(list(labels.values())))


def _categories(labels: dict[str, Ints], numbers: "_Numbers") -> set[str]:
    """Words such as the N of Y and N, which recur with no statistic beside them."""
    return {
        word
        for word, places in labels.items()
        if len(places) > (numbers.n / 4 if word == "sum" else 2)
        and numbers.agreement(word, places, _all_places(labels)) < 0.5
    }


class _Numbers:
    """The first numeric columns of the first `n` rows in use, read when first needed."""

    def __init__(self, table: Table, n: int) -> None:
        self.table, self.n = table, n

    @cached_property
    def columns(self) -> list[Floats]:
        table = self.table
        numeric = (c for c in range(min(len(table.names), 60)) if is_numeric(table, c))
        columns = (table.column(c).iloc[: self.n] for c in numeric)
        return [numbers_among(column, table.origin.decimal) for column in columns]

    def agreement(self, word: str, places: Ints, labelled: Ints) -> float:
        """The share of a statistic's rows that do hold it."""
        tried = places[:: max(1, len(places) // 30)].tolist()
        return float(np.mean([self.is_computed(word, p, places, labelled) for p in tried]))

    def is_computed(self, word: str, place: int, peers: Ints, labelled: Ints) -> bool:
        """Whether a row has the statistic of a group beside it, or of all rows."""
        spans = [(0, self.n)]
        for bounds in (peers, labelled):
            # Other summaries may lie between a row and its group.
            above, below = bounds[bounds < place], bounds[bounds > place]
            above = above[above < place - len(above) + np.arange(len(above))]
            spans += [(above[-1] if above.size else 0, place)]
            spans += [(place, below[0] if below.size else self.n)] if word == "sum" else []
        tried = spans[::-1] if len(peers) < 50 or place == peers[-1] else spans[1:]
        return any(self.holds(word, place, start, stop, labelled) for start, stop in tried)

    def holds(self, word: str, place: int, start: int, stop: int, labelled: Ints) -> bool:
        """Whether a row has the statistic of the unlabelled rows from `start` to `stop`."""
        inside = labelled[(labelled >= start) & (labelled < stop)] - start
        groups = ((c[place], np.delete(c[start:stop], inside)) for c in self.columns)
        agree = [is_statistic(x, word, group[np.isfinite(group)]) for x, group in groups if x == x]
        # Rounded means agree by chance in one of many columns. Some columns have no sum.
        return sum(agree) >= (1 if word == "sum" else max(1, len(agree) / 2))


def _judge(
    labels: dict[str, Ints], numbers: _Numbers, *, is_out_of_place: bool
) -> tuple[set[int], int | None]:
    """A word such as Max, N or Average may be a name or an answer, so the numbers must agree."""
    n, labelled = numbers.n, _all_places(labels)
    is_rare = {word: len(places) <= 0.4 * n for word, places in labels.items()}
    foot = range(end_of_data(range(n), lambda row: row in labelled), n)
    in_foot = {word for word, places in labels.items() if places[-1] in foot}
    only_in_foot = {word for word in in_foot if labels[word][0] in foot and is_rare[word]}
    is_footer = len(only_in_foot) > (1 if only_in_foot & SELDOM_NAMES else 2)
    sure: set[int] = set()
    for word, places in labels.items():
        if word in only_in_foot and (is_footer or is_out_of_place):
            sure |= set(places.tolist())
        elif is_rare[word] and (word == "sum" or word in in_foot):
            agreed = numbers.agreement(word, places, labelled)
            is_likely = word in SELDOM_NAMES or len(places) > 2
            if agreed >= (0.6 if word == "sum" else 0.9) and (is_likely or len(in_foot) > 1):
                sure |= set(places.tolist())
    # Other statistics that keep the company of proven ones go with them.
    for step in (1, -1):
        for place in labelled[::step].tolist() if len(labels) > 1 else []:
            if place - step in sure and len(in_foot) > 1:
                sure.add(place)
    once = {w: int(p[0]) for w, p in labels.items() if len(p) == 1 and w in SELDOM_NAMES}
    once = {word: place for word, place in once.items() if place >= max(n / 2, n - LONGEST_FOOTER)}
    if set(once) - {"deviation"}:  # SD alone is South Dakota
        sure |= set(range(_footer_start(once, numbers, labelled), n))
    if len(once) > 1 and not sure:
        return sure, min(once.values())
    last = [once[word] for word in ("sum", "mean") if word in once]
    last += [int(labels["sum"][-1])] if "sum" in in_foot and len(labels["sum"]) < n / 4 else []
    return sure, next((place for place in last if place >= n - 3 and place not in sure), None)


def _footer_start(places: dict[str, int], numbers: _Numbers, labelled: Ints) -> int:
    """Where the data ends, if a statistic near the end is that of all the rows before.

    The rows from there on are no data, whatever their labels say.
    """
    first = min(places.values())
    for stop in range(first, max(0, first - 3), -1):
        if any(numbers.holds(word, place, 0, stop, labelled) for word, place in places.items()):
            return stop
    return numbers.n


def _unlabelled_ends(table: Table, numbers: _Numbers) -> set[int]:
    """A footer that only an empty row marks, or a first row that is the sum of all the others."""
    n = numbers.n
    if not FEWEST_ROWS <= n <= MOST_UNLABELLED:
        return set()
    if len(parting := table.inner_empty_rows()) in (1, 2):
        rows = table.rows_of(np.arange(n)) + table.first_row
        start = int(rows.searchsorted(parting[0]))
        if start >= max(n / 2, n - LONGEST_FOOTER) and _starts_footer(start, numbers):
            return set(range(start, n))
    return {0} if any(map(_opens_with_sum, numbers.columns)) else set()


def _opens_with_sum(column: Floats) -> bool:
    values = np.nan_to_num(column, posinf=0, neginf=0)
    first, rest = float(values[0]), values[1:]
    if rest.min() < 0 or first <= max(99, 3 * float(rest.max())):
        return False
    return math.isclose(first, sum(rest.tolist()))


def _starts_footer(start: int, numbers: _Numbers) -> bool:
    """The row after a missing one often has the rounded mean by chance, so a mean needs more."""

    def holds(word: str, place: int) -> bool:
        return numbers.holds(word, place, 0, start, np.zeros(0, np.int64))

    is_new = all(column[start] not in column[:start] for column in numbers.columns)
    has_deviation = any(holds("deviation", place) for place in range(start + 1, numbers.n))
    return holds("sum", start) or (is_new and has_deviation and holds("mean", start))


def _unlabelled_subtotals(numbers: _Numbers) -> set[int]:
    """Rows that each add up the ones since the last, to the end of the table."""
    if not FEWEST_ROWS <= numbers.n <= MOST_UNLABELLED or len(numbers.table.names) > 60:
        return set()
    for column in numbers.columns:
        values = np.nan_to_num(column, posinf=0, neginf=0).clip(-1e300, 1e300)
        sums, start = np.append(0, values.cumsum()), 0
        found: list[int] = []
        while start < len(values) and len(found) < 2000:
            rest = values[start + 2 :]
            is_sum = np.abs(sums[start + 2 : -1] - sums[start] - rest) <= 1e-9 * np.abs(rest)
            has_terms = np.cumsum(values[start:-1] != 0)[1:] > 1
            if not (hits := np.flatnonzero(is_sum & has_terms & (np.abs(rest) > 9))).size:
                break
            found.append(start + 2 + int(hits[0]))
            start = found[-1] + 1
        has_grand = start == len(values) - 1 and np.isclose(values[-1], values[found].sum())
        # Doses of 10, 20 and 30 in turn add up too, but always to the same.
        are_different = len(set(values[found])) > max(1, len(found) / 2)
        if are_different and (start == len(values) or has_grand):
            return {*found, len(values) - 1}
    return set()
