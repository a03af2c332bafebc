"""The blocks of data among a file's lines, as against its titles, settings and small tables."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from itertools import groupby

from ..cells.kinds import cell_text
from .breaks import Block, Break, are_siblings, break_between
from .outline import Line, Role


def find_blocks(lines: list[Line], header: int | None, *, is_marked: bool) -> list[Block]:
    """Those that could be meant. `header` is the user's row of names, from 1, or 0 for none."""
    blocks: list[Block] = []
    for stretch in _stretches(lines):
        found = break_between(blocks[-1], stretch, is_marked=is_marked) if blocks else None
        if found is Break.NONE:
            blocks[-1].lines += stretch.lines
            blocks[-1].among += stretch.above
            continue
        if found is Break.BETWEEN_PEERS:
            blocks[-1].is_peer = stretch.is_peer = True
        blocks.append(stretch)
    # The first below the user's header is meant, whatever it looks like.
    sure = [
        own for own in blocks if (own.is_peer and _is_solid(own)) or (header and own is blocks[0])
    ]
    large = [own for own in blocks if not own.is_small]
    large = [own for own in large if not _is_prose(own)] or large
    largest = max((own.n_values for own in large if not _is_list(own)), default=0)
    meant = sure + [own for own in large if not (largest and _are_settings(own, largest))]
    return [own for own in blocks if own in meant]


def _is_prose(block: Block) -> bool:
    """Sentences that hold numbers differ in shape, and have other lines between them."""
    shapes = Counter((line.width, len(line.values)) for line in block.lines)
    return 2 * max(shapes.values()) <= len(block.lines) <= 3 * len(block.among)


def _is_solid(block: Block) -> bool:
    """Titles with a number in them stand alone, or among those that have none."""
    return not block.is_title and block.n_rows > max(2, len(block.among)) and not _is_prose(block)


def _stretches(lines: list[Line]) -> Iterator[Block]:
    gap: list[Line] = []
    for is_values, group in groupby(lines, lambda line: line.role is Role.VALUES):
        if is_values:
            yield Block([*group], gap)
        else:
            gap = [*group]


def _is_list(block: Block) -> bool:
    """Whether each line has a label of its own and one value."""
    lines = block.lines[:200]
    labels = {" ".join(cell_text(own.cells[c]) for c in sorted(own.words)) for own in lines}
    is_single = 2 * sum(len(line.values) == 1 for line in lines) > len(lines)
    return is_single and len(labels) == len(lines) and all(line.is_labelled for line in lines)


def _are_settings(block: Block, largest: int) -> bool:
    """A list may as well be data, unless it has no names, has words for values, or is dwarfed."""
    names = block.names
    others = (line for line in block.above + block.among if line is not names)
    has_words = any(
        len(line.words) > 1 or line.role is Role.SETTING
        for line in others
        if line.role is not Role.COMMENT
    )
    # Below only an empty row it may be the rest of a table, but not at the top of the file.
    is_untitled = block.above and block.above[0].at and not any(own.text for own in block.above)
    return (
        _is_list(block)
        and not is_untitled
        and (not names or has_words or 2 * block.n_values < largest)
    )


def titles_of(blocks: list[Block], lines: list[Line]) -> list[str]:
    """For each, the line above it that best tells it from the others; or else its rows."""
    places = [line.at for line in lines]
    gaps = zip([0, *(block.stop for block in blocks)], (own.start for own in blocks), strict=False)
    between = (
        lines[bisect_left(places, start) : bisect_left(places, stop)] for start, stop in gaps
    )
    headings = [[line for line in own[:-21:-1] if line.text] for own in between]
    shared = set.intersection(*({line.text for line in own} for own in headings))

    def title(block: Block, own: list[Line], others: list[Line]) -> str:
        def rank(line: Line) -> tuple[bool, ...]:
            is_numbered, has_sibling = (
                any(are_siblings(line, other, is_numbered=way) for other in others)
                for way in (True, False)
            )
            is_words = line.role is Role.WORDS
            is_heading = line.is_marker or (has_sibling and (is_words or line.role is Role.COMMENT))
            return not is_heading, not is_numbered, line is names, not is_words

        names = block.names
        best = min((line for line in own if line.text not in shared), key=rank, default=None)
        if best is None:
            return f"rows {block.start + 1} to {block.stop}"
        return best.text.lstrip("#%/! ") or best.text

    return [*map(title, blocks, headings, headings[1:] + headings[:1])]
