"""The answer of `antimode modes` as text, JSON and pictures."""

from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

from ..base.wording import listed
from ..features.tested import Search
from ..modes.results import ModeAnalysis
from ..modes.screening import Screened, Screening
from ..report.terminal import Terminal
from ..report.views import view_of
from ..spacing.analysis import SpacingAnalysis, search_spacing
from ..spacing.tracking import WALKS, FeatureTrack, follow_features
from ..tables.table import Table
from .common import REPORTED, deliver_table, print_json, save_pictures
from .explaining import FollowUp
from .options import ModesOptions
from .progress import progress_bar

DETAILED = 5  # a screening of up to this many rows has each in full in its JSON and its report


@dataclass
class _Details:
    """The slower analyses of one sample, each run when first needed."""

    row: Screened
    found: ModeAnalysis
    options: ModesOptions
    is_tracked: bool

    @cached_property
    def spacing(self) -> SpacingAnalysis | None:
        options = self.options
        if options.no_spacing or not self.found.can_expand:
            return None
        search = Search.of(options.detectors, options.seed, options.workers)
        with progress_bar("The paper's analysis"):
            widths = options.interval_width, options.lowpass_width
            return search_spacing(self.found.expanded(), search, *widths)

    @cached_property
    def track(self) -> FeatureTrack | None:
        options = self.options
        if not self.is_tracked or not self.found.can_expand:
            return None
        search = Search.of(options.detectors, options.seed, options.workers, WALKS)
        with progress_bar("Tracking"):
            return follow_features(self.found.expanded(), search)


@dataclass(frozen=True)
class Outputs:
    """The `rows` that were tested, and their `screening` if there are several."""

    options: ModesOptions
    rows: list[Screened]
    screening: Screening | None
    followed: FollowUp

    @cached_property
    def detailed(self) -> list[_Details]:
        options, is_short = self.options, len(self.rows) <= DETAILED
        return [
            _Details(row, row.analysis, options, is_tracked=options.track and is_short)
            for row in self.rows
            if row.analysis and (is_short or options.details)
        ]

    def deliver_table(self) -> None:
        """Its modes are numbered as the labels are."""
        rows = self.rows
        if self.options.main:
            rows = [replace(row, analysis=row.analysis and row.analysis.main) for row in rows]
        deliver_table(self.options, Screening(self.options.alpha, tuple(rows)))

    def print_json(self) -> None:
        results = [row.to_dict() | self.followed.keys_for(row) for row in self.rows]
        for result, details in zip(results, self.detailed, strict=False):
            for name, extra in (("spacing", details.spacing), ("track", details.track)):
                result[name] = extra and extra.to_dict()
        print_json(results, self.options)

    def print_text(self) -> None:
        options, screening, terminal = self.options, self.screening, Terminal()
        # A wrong width should stop the command before it prints, where that is quick.
        for details in self.detailed[:DETAILED]:
            if options.shows_details and details.found.n <= 100_000:
                _ = details.spacing
        is_full = self.detailed and (options.shows_details or options.track)
        if self.followed.answers and not is_full:
            # Without the tables of modes, so that what was asked for is on the same screen.
            view = view_of(screening or self.detailed[0].found)
            brief = replace(view, listings=view.listings[1:] if screening else [])
            terminal.add(brief, "" if screening else self.rows[0].name)
        elif screening and not is_full:
            terminal.show(screening, "", options.everything)
            said = {*screening.notes}
            noted = [r.name for r in screening if r.analysis and {*r.analysis.notes} - said]
            whose = f", with the notes on {listed(noted, 3)}" if noted else ""
            terminal.hint(f"-c COLUMN or --details shows more{whose}.")
        else:
            self._print_in_full(terminal)
        for result in self.followed.answers.values():
            terminal.add(view_of(result, options.everything))

    def _print_in_full(self, terminal: Terminal) -> None:
        options = self.options
        if self.screening:
            terminal.show(self.screening, "", options.everything)
        for details in self.detailed:
            terminal.show(details.found, details.row.name, options.everything)
            if options.shows_details and details.spacing:
                terminal.show(details.spacing, everything=options.everything)
            if details.track:
                terminal.show(details.track, everything=options.everything)

    def draw(self, table: Table) -> None:
        from ..report.plots import Subject

        options, screening = self.options, self.screening

        def subject_of(result: Any, row: Screened, **more: Any) -> Subject:
            title = screening._title(row) if screening else None
            return Subject(result, str(row.column), title=title, **more)

        def explained(row: Screened) -> list[Subject]:
            own = self.followed.explanation_for(row) if screening else None
            return [subject_of(own, row)] if own is not None and own.findings else []

        subjects = [Subject(screening)] if screening else []
        for details in self.detailed:
            spacing = partial(getattr, details, "spacing")
            more = {"has_spacing": not options.no_spacing, "detailed": options.shows_details}
            subjects += [subject_of(details.found, details.row, spacing=spacing, **more)]
            subjects += explained(details.row)
            if track := details.track:
                subjects.append(subject_of(track, details.row))
        for row in screening.findings[:REPORTED] if screening and not self.detailed else ():
            subjects += explained(row) or [subject_of(row.analysis, row, has_spacing=False)]
        name = None if screening else self.rows[0].name
        asked = [Subject(own, name, title=title) for title, own in self.followed.pictured.items()]
        save_pictures(options, table, [subjects[0], *asked, *subjects[1:]], pictured=bool(asked))
