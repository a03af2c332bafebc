"""What the views of all screenings share."""

from dataclasses import replace
from typing import Any

from ..base.messages import Terms
from ..base.results import notes_in
from ..screening.jobs import group_title
from ..screening.results import ScreenedRows
from .listings import Cell, Listing, View

ON_A_SCREEN = 12  # series, below an answer and its notes


def index_view(result: ScreenedRows[Any], index: Listing, terms: Terms) -> View:
    """Each row of the `index` begins with its sample's name, which its header leaves out."""
    by = result.rows[0].by if result.rows else ()
    heading = group_title(by) if by and result._has_one_column else "column"
    listings = [replace(index, header=[heading, *index.header], is_index=True)]
    failed: list[list[Cell]] = [[result._title(row), row.error] for row in result.rows if row.error]
    if failed:
        listings.append(Listing("Not tested", [heading, "reason"], failed, (0, 1)))
    return View(result.summary, notes_in(result, terms), listings)
