"""Results as HTML: one self-contained page, or a fragment for a notebook."""

import base64
import hashlib
import io
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader

from .. import __version__
from ..base.messages import PYTHON
from ..base.wording import listed, printable
from ..modes.results import ModeAnalysis
from ..screening.engine import Progress
from ..screening.results import ScreenedRows
from ..signal.results import SignalAnalysis
from .listings import View
from .plots import Subject
from .signal_views import paper_view
from .views import ABOUT_SPACING, view_of

PHONE_WIDTH = 4.2  # inches
SPACING = "Peaks and flats of the spacing"
# The meaning of each column heading that needs one.
GLOSSARY = {
    "p": "The chance of evidence this strong if there were nothing to find.",
    "adjusted p": "A p-value that allows for having searched everywhere.",
    "q": "The share of false findings to expect if this row and all stronger ones are believed.",
    "95% interval": "Where the density is lowest. It says how well the cut is known.",
    "95% range": "How large the share or difference beside it may be in the population.",
    "spread": "The interquartile range over 1.349: a standard deviation that outliers do not move.",
    "depth": "How much sparser a gap is than the lower mode beside it; 1 is empty.",
    "strength": "How much of a row's mode the column tells: 0 is no more than luck, 1 is all.",
    "difference": "The level's share less the first level's, in percentage points.",
    "area": "Between a peak and the baseline, in the units of the values times those of the axis.",
    "area (× s)": "Between a peak and the baseline, in the units of the values times seconds.",
    "snr": "A feature's rise, in deviations of the noise.",
}
_TEMPLATES = Environment(
    loader=PackageLoader("antimode.report", "."),
    autoescape=True,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters["printable"] = printable


@dataclass(frozen=True, kw_only=True)
class Section:
    view: View
    picture: str
    tables_first: bool
    name: str | None = None
    anchor: str | None = None
    narrow: str | None = None  # the picture for a phone
    details: View | None = None  # folded away under its answer


def page(
    title: str,
    subjects: Sequence[Subject],
    notes: Sequence[str],
    command: str = "",
    progress: Progress | None = None,
) -> str:
    """`command` is the line that makes the page again."""
    sections = []
    for place, subject in enumerate(subjects):
        sections.append(_section(subject, place))
        if progress:
            progress(place + 1, len(subjects))
    sections = _notes_once(sections)
    script = ""
    if any(isinstance(subject.result, ScreenedRows) for subject in subjects):
        script = files(__package__).joinpath("sorting.js").read_text(encoding="utf-8")
    return _TEMPLATES.get_template("page.html").render(
        title=printable(title),
        sections=sections,
        anchors={section.name: section.anchor for section in sections[::-1]},
        glossary=_glossary(sections),
        notes=notes,
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        version=__version__,
        command=command,
    )


def notebook_view(result: Any) -> str:
    # Showing a result must stay quick, so a large sample's spacing is not worked out for it.
    subject = Subject(result, has_spacing=isinstance(result, ModeAnalysis) and result.n <= 100_000)
    view = view_of(result, terms=PYTHON)
    section = Section(
        view=view, picture=_picture(subject), tables_first=isinstance(result, ScreenedRows)
    )
    return _TEMPLATES.get_template("section.html").render(section=section, anchors={})


def _picture(subject: Subject) -> str:
    picture = io.BytesIO()
    subject.save(picture, "png", titled=False)
    return base64.b64encode(picture.getvalue()).decode()


def _section(subject: Subject, place: int) -> Section:
    is_screening = isinstance(subject.result, ScreenedRows)
    spacing = subject.spacing_analysis() if isinstance(subject.result, ModeAnalysis) else None
    details = replace(view_of(spacing), answer=SPACING) if spacing else None
    if isinstance(subject.result, SignalAnalysis):
        details = paper_view(subject.result)
    subject = replace(subject, most_panels=1) if is_screening else subject
    view = view_of(subject.result, is_screening)
    return Section(
        view=replace(view, notes=[*view.notes, subject.remark]) if subject.remark else view,
        picture=_picture(subject),
        tables_first=is_screening,
        name=subject.title or subject.name,
        anchor=f"part-{place}",
        narrow=_picture(replace(subject, width=PHONE_WIDTH)),
        details=details,
    )


def _notes_once(sections: list[Section]) -> list[Section]:
    """A note that several sections share goes to the first, with their names."""
    first, *rest = sections
    owners = defaultdict(list)
    for section in rest:
        for note in section.view.notes:
            owners[note].append(str(section.name))
    # A screening may have said the same after the names, in lower case.
    said = {note for note in owners if any(note[1:] in own for own in first.view.notes)}
    shared = {n: names for n, names in owners.items() if len(names) > 1 and n not in said}

    def noting(section: Section, notes: list[str]) -> Section:
        return replace(section, view=replace(section.view, notes=notes))

    raised = [f"{listed(names)}: {note}" for note, names in shared.items()]
    return [
        noting(first, first.view.notes + raised),
        *(noting(s, [n for n in s.view.notes if n not in {*said, *shared}]) for s in rest),
    ]


def _glossary(sections: list[Section]) -> dict[str, str]:
    listings = [listing for section in sections for listing in section.view.listings]
    used = {"p"}.union(*(listing.header for listing in listings))
    terms = {term: meaning for term, meaning in GLOSSARY.items() if term in used}
    if any("finer gap" in listing.caption.lower() for listing in listings):
        terms["finer gap"] = "A significant gap that is narrow, shallow or beside few values."
    has_spacing = any(section.details and section.details.answer == SPACING for section in sections)
    return terms | ({"spacing": ABOUT_SPACING} if has_spacing else {})
