"""Results as terminal text. Users' words are never read as markup or control codes."""

import re
import sys
from dataclasses import replace
from typing import Any

from rich.console import Console
from rich.table import Table
from rich.text import Text

from ..base.wording import can_encode, for_stdout, printable, wrapped
from ..modes.results import ModeAnalysis
from ..signal.results import SignalAnalysis
from .listings import Bars, Cell, Listing, View
from .signal_views import paper_view, signal_view
from .sketches import BARS, sketch_modes, sketch_signal
from .views import view_of

SCREEN = 24  # lines
DRAWN = BARS + "┊─"
_ASCII = str.maketrans(DRAWN, " ....####|-")
_ASCII_IN_LINE = str.maketrans(BARS, " _.-:=+*#")


class Terminal:
    def __init__(self) -> None:
        self.console = Console(markup=False, highlight=False, emoji=False)
        if not self.console.is_terminal:
            self.console.width = 80
        self.width = min(self.console.width, 100)
        self.has_written = False
        self.explained: set[str] = set()
        self.said: set[str] = set()

    def show(
        self, result: Any, name: str | None = None, everything: bool = False, details: bool = False
    ) -> None:
        lines, view = [], view_of(result, everything)
        if isinstance(result, ModeAnalysis):
            lines = sketch_modes(result.main, min(self.width, 80) - 8)
        elif isinstance(result, SignalAnalysis):
            lines = sketch_signal(result, min(self.width, 80) - 8)
            view = self._of_signal(result, name, everything, details, len(lines))
        if name is not None:
            self._paragraph(f"{name}: {view.answer}" if name else view.answer, "bold")
        elif view.answer not in self.explained:
            self.explained.add(view.answer)
            self._paragraph(view.answer)
        self._notes(view.notes)
        if lines:
            self.console.print()
        for line in lines:
            self.console.print(self._text(f"  {_drawn(line)}".rstrip()), soft_wrap=True)
        for listing in view.listings:
            self._listing(listing)

    def _of_signal(
        self, result: SignalAnalysis, name: str | None, everything: bool, details: bool, drawn: int
    ) -> View:
        """With as many features as one screen holds, unless more were asked for."""
        if everything or details:
            view, paper = (
                signal_view(result, everything, details=details),
                paper_view(result, everything),
            )
            return replace(
                view, listings=view.listings + (paper.listings if paper and details else [])
            )
        for most in range(SCREEN // 2, 0, -1):
            view = signal_view(result, most=most)
            texts = [f"{name}: {view.answer}", *view.notes, *(own.caption for own in view.listings)]
            lines = sum(len(wrapped(text, self.width)) for text in texts) + 1 + drawn
            if lines + sum(1 + len(own.rows) + bool(own.rows) for own in view.listings) < SCREEN:
                break
        return view

    def add(self, view: View, name: str = "") -> None:
        """A further answer about the same data, without the notes that were already said."""
        self._paragraph(f"{name}: {view.answer}" if name else view.answer, "bold")
        self._notes([note for note in view.notes if note not in self.said])
        for listing in view.listings:
            self._listing(listing)

    def _notes(self, notes: list[str]) -> None:
        self.said.update(notes)
        for note in notes:
            self._paragraph(note, "yellow", apart=False)

    def hint(self, text: str) -> None:
        self._paragraph(text, "dim")

    def _cell(self, cell: Cell) -> Text:
        if isinstance(cell, str):
            return self._text(cell)
        cell = cell.in_text()
        bars = "".join(BARS[level] * cell.repeats for level in cell.levels(8))
        return Text(_drawn(bars, _ASCII_IN_LINE), no_wrap=True)

    def _text(self, text: str, style: str = "") -> Text:
        return Text(for_stdout(printable(text)), style)

    def _paragraph(self, text: str, style: str = "", *, apart: bool = True) -> None:
        if apart and self.has_written:
            self.console.print()
        self.has_written = True
        for line in wrapped(self._text(text).plain, self.width):
            self.console.print(Text(line, style), soft_wrap=True)

    def _listing(self, listing: Listing) -> None:
        self._paragraph(listing.caption)
        if not listing.rows:
            return
        table = Table(box=None, padding=(0, 0, 0, 2), header_style="dim")
        shown = listing.shown_in(self.width)
        for index in shown:
            title, is_words = listing.header[index], index in listing.words
            # Names and lists give way, and numbers and histograms do not.
            is_rigid = (listing.is_index or listing.has_names) and (
                not is_words or isinstance(listing.rows[0][index], Bars)
            )
            table.add_column(
                self._text(title),
                justify="left" if is_words else "right",
                overflow="fold",
                no_wrap=is_rigid,
            )
        for row in listing.rows:
            table.add_row(*(self._cell(row[index]) for index in shown))
        with self.console.capture() as captured:
            self.console.print(table, width=self.width)
        self.console.file.write(re.sub(r" +$", "", captured.get(), flags=re.M))
        self.console.file.flush()


def _drawn(line: str, stand_ins: dict[int, int] = _ASCII) -> str:
    return line if can_encode(DRAWN, sys.stdout) else line.translate(stand_ins)
