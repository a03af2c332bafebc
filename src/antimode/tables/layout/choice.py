"""Reading the one block of data that a text file or sheet holds, or the one that was asked for."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise, takewhile

import numpy as np

from ...base.errors import InputError
from ..cells.kinds import cell_text
from ..cells.rows import LEAST_ROWS, filled_width
from ..reading import Reading, choose_part
from ..table import Table
from .blocks import find_blocks, titles_of
from .breaks import LEAST_NEAR, Block, are_alike, is_row_of
from .grids import Grid
from .outline import Line, Role
from .settings import with_settings

ALL = "all"


def read_block(grid: Grid, reading: Reading, notes: list[str], asked: Sequence[str]) -> Table:
    """Most files are one table, so that is tried first, and kept if it has just the one block.

    `asked` has the columns that the user named, which may be those of only one block.
    """
    whole, refusal = None, None
    try:
        whole = grid.read(0, None, reading, list(notes))
    except InputError as error:
        refusal = error
    lines = with_settings(grid.outline(whole, reading), reading.header, is_marked=grid.is_marked)
    blocks = find_blocks(lines, reading.header, is_marked=grid.is_marked)
    if len(blocks) < 2 and reading.sheet not in (None, "1", ALL):
        raise InputError(f"--sheet {reading.sheet!r} names no sheet or block", "leave it out")
    if refusal and not blocks:
        raise refusal
    if (
        whole
        and len(blocks) < 2
        and all(_Span(grid, own, lines, reading).is_all(whole) for own in blocks)
    ):
        return whole
    if reading.sheet == ALL:
        return _read_joined(grid, blocks, lines, reading, notes)
    prefix = f"--sheet {grid.sheet}:" if grid.sheet else "--sheet "
    example = f"{prefix}1, or join them with {prefix}{ALL}"
    wanted = reading.sheet or _only_block_with(asked, blocks)
    chosen = blocks[choose_part(titles_of(blocks, lines), wanted, "block", example=example)]
    table = _Span(grid, chosen, lines, reading).read(notes)
    # The names may stand only once, above the first block.
    is_unnamed = table.layout.header is None and reading.header != 0 and chosen is not blocks[0]
    if is_unnamed and (names := blocks[0].names) and names.width == len(table.names):
        layout = replace(table.layout, names=[*map(cell_text, names.cells[: names.width])])
        return replace(table, layout=layout)
    return table


def _only_block_with(asked: Sequence[str], blocks: list[Block]) -> str | None:
    """Its number. A block with no names of its own may share those of the first."""
    named = {name.strip().casefold() for name in asked if not name.isdecimal()}
    found = []
    for number, block in enumerate(blocks, 1):
        names = block.names or blocks[0].names
        if names and named <= {cell_text(cell).casefold() for cell in names.cells}:
            found.append(str(number))
    return found[0] if named and len(found) == 1 else None


def _read_joined(
    grid: Grid, blocks: list[Block], lines: list[Line], reading: Reading, notes: list[str]
) -> Table:
    def width(block: Block) -> int:
        return max(len(line.values) for line in block.usual)

    for number, block in enumerate(blocks[1:], 2):
        if width(block) != width(blocks[0]) or not are_alike(blocks[0], block, grid.is_marked):
            raise InputError(f"block {number} has other columns than block 1", "read one at a time")
    gaps = (range(upper.stop + 1, lower.start + 1) for upper, lower in pairwise(blocks))
    skipped = (*reading.skip_rows, *(row for gap in gaps for row in gap))
    joined = Block([line for block in blocks for line in block.lines], blocks[0].above)
    return _Span(grid, joined, lines, replace(reading, skip_rows=skipped)).read(notes)


@dataclass(frozen=True)
class _Span:
    """The rows of a `block` with its own titles and names, among all the `lines` that were seen."""

    grid: Grid
    block: Block
    lines: list[Line]
    reading: Reading

    @cached_property
    def above(self) -> list[Line]:
        return [line for line in self.lines if line.at < self.block.start and line.text]

    @cached_property
    def start(self) -> int:
        valued = [line.at for line in self.above if line.role in (Role.VALUES, Role.SETTING)]
        valued = [at for at in valued if at != self.numbers_as_names]
        # More titles than this would outnumber the rows, and be taken for the table.
        most = max(LEAST_NEAR, self.block.n_rows // 2)
        return max(
            valued[-1] + 1 if valued else 0, self.above[-most].at if self.above[most:] else 0
        )

    @cached_property
    def numbers_as_names(self) -> int | None:
        """The place of a plate's header, or of one such as "nm,10,20", unless the user gives one.

        A label and one number, among other such lines, are a setting.
        """
        if self.reading.header is not None or not self.block.above:
            return None
        if (names := self.block.names) and names.role is Role.COLUMN_NUMBERS:
            return names.at
        last, is_alone = self.block.above[-1], sum(line.width > 1 for line in self.above) == 1
        is_full = last.role is Role.SETTING and last.width == self.block.lines[-1].width
        return last.at if is_full and not last.is_keyed and (last.width > 2 or is_alone) else None

    @cached_property
    def stop(self) -> int | None:
        """None if only notes follow, or rows such as X and Y below chromosomes 1 to 22."""
        block = self.block
        below = [line for line in self.lines if line.at >= block.stop]
        widths = block.widths

        def is_attached(line: Line) -> bool:
            is_like = line.role is Role.SETTING and line.width in widths and not line.is_keyed
            return is_like or is_row_of(block, line, self.grid.is_marked)

        foot = below[len([*takewhile(is_attached, below)]) :]
        is_foreign = any(line.values and line.role is not Role.COMMENT for line in foot)
        is_foreign |= any(line.is_marker for line in foot)
        if not is_foreign or (self.reading.keep_notes and self.reading.sheet is None):
            return None
        return next(line.at for line in below if not is_row_of(block, line, self.grid.is_marked))

    def is_all(self, table: Table) -> bool:
        """Whether a table of the whole file has the block's rows, and no other row with values."""
        block, first, header = self.block, table.layout.first, table.layout.header
        # Settings may have swayed the choice of a row of numbers for the names.
        latest = block.start + (0 if self.start else LEAST_ROWS)
        if first > latest or self.numbers_as_names not in (None, header):
            return False
        end = np.inf if self.stop is None else self.stop
        valued = [line.at for line in self.lines if line.values and line.role is not Role.COMMENT]
        outside = [at - first for at in valued if first <= at < block.start]
        outside += [line.at - first for line in self.lines if line.at >= end]
        is_named_by_setting = header is not None and header in valued and header < self.start
        has_titles = any(first <= own.at < self.start for own in self.lines if own.words)
        has_titles &= header is None or len(table.names) != block.lines[-1].width
        return not (is_named_by_setting or has_titles or table.in_use(np.array(outside, int)).size)

    def read(self, notes: list[str]) -> Table:
        """The other rows are kept beside the table, so that --labels can give them back."""
        start, stop, reading, header = self.start, self.stop, self.reading, self.reading.header
        if header and header <= start:
            is_own = all(own.role is not Role.VALUES for own in self.lines if own.at < start)
            start, header = (header - 1, header) if is_own else (start, None)
        header = header if self.numbers_as_names is None else self.numbers_as_names + 1
        skipped = tuple(row for row in reading.skip_rows if start < row <= (stop or row))
        own = replace(reading, header=header, skip_rows=skipped)
        table = self.grid.read(start, stop, own, list(notes))
        above = self.grid.as_written(0, start)
        below = [] if stop is None else self.grid.as_written(stop, None)
        if any(map(filled_width, above + below)):
            first, last = table.row_number(0), table.row_number(table.n_rows - 1)
            flag = "--sheet" if reading.sheet else "--keep-notes" if below else "--header"
            table.tell(f"Only rows {first} to {last} were read as data; {flag} changes that.")
        preamble = above + (table.origin.preamble or [])[start:]
        return replace(table, origin=replace(table.origin, preamble=preamble, postamble=below))
