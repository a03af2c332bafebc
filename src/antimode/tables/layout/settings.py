"""Settings that touch the data: lines with a value that are not laid out like their stretch."""

import re
from itertools import groupby, takewhile

from ...base.errors import InputError
from ..cells.kinds import cell_text
from ..cells.rows import LEAST_ROWS
from .breaks import LEAST_NEAR
from .names import are_units
from .outline import Line, Role


def with_settings(lines: list[Line], header: int | None, *, is_marked: bool) -> list[Line]:
    """`header` is the user's row of names, from 1, or 0 for none."""
    marked: list[Line] = []
    gap: list[Line] = []
    for is_values, group in groupby(lines, lambda line: line.role is Role.VALUES):
        run = [*group]
        if is_values:
            run, is_first = _below_values(run), len(marked) == len(gap)
            data = [line for line in run if line.role is Role.VALUES]
            count = 0 if header else _count_above(data, gap, is_marked, header, is_first)
            run[:count] = [line.as_setting() for line in run[:count]]
        marked += run
        gap = run
    return marked


def _below_values(run: list[Line]) -> list[Line]:
    """Labels in a column that has had values belong to no stretch, however many they are."""
    marked: list[Line] = []
    kept: list[Line] = []
    for line in run:
        is_setting = len(kept) >= LEAST_NEAR and line.displaces(kept[-LEAST_NEAR:])
        marked.append(line.as_setting() if is_setting else line)
        kept += [] if is_setting else [line]
    return marked


def _count_above(
    run: list[Line], gap: list[Line], is_marked: bool, header: int | None, is_first: bool
) -> int:
    """How many lines at the top of a stretch are laid out unlike all the others."""
    last = run[max(len(run) // 2, len(run) - LEAST_ROWS) :]
    width = min(line.width for line in last)

    def is_odd(line: Line) -> bool:
        if is_marked:
            return line.width < width or line.displaces(last)
        # Elsewhere a cell may be blank, so a lone number above two must count the rows.
        is_count = line.text.isdecimal() and int(line.text) >= len(run) - 2
        is_lone = line.width == 1 and (width > 2 or (width == 2 and is_count))
        is_unlike = 2 * line.width <= width or line.width >= 2 * max(own.width for own in last)
        return is_lone or (is_unlike and line.is_labelled) or line.displaces(last)

    odd = [*takewhile(is_odd, run)]
    if not odd or len(run) - len(odd) < LEAST_NEAR or any(map(is_odd, run[len(odd) :])):
        return 0
    if sum(len(line.values) > 1 and not line.displaces(last) for line in odd) >= LEAST_ROWS:
        return 0  # a sample, whose rows lack the last cells
    full = [line for line in gap if line.role is Role.WORDS and len(line.words) > 1]
    least = width if is_marked else min(len(line.values) for line in last)
    full = [line for line in full if line.width >= least]
    full = [line for line in full if not are_units(line.cells)] or full[:1]
    if not full or header == 0 or (width == 2 and (len(full) > 1 or not is_first)):
        return len(odd)
    if width == 2 and odd[0].is_labelled and not _are_written_like(odd, last):
        raise InputError(
            f"row {odd[0].at + 1} holds {odd[0].text!r:.40}, which may be a setting or data",
            f"give --header 0 if the columns have no names, or --header {full[-1].at + 1}",
        )
    return 0


def _are_written_like(odd: list[Line], rows: list[Line]) -> bool:
    """Whether their values have the decimals that the rows have, as a blank's reading does."""

    def decimals(line: Line) -> int:
        found = re.search(r"[.,](\d+)$", cell_text(line.cells[line.width - 1]))
        return len(found[1]) if found else 0

    return {*map(decimals, odd)} <= {*map(decimals, rows)} - {0}
