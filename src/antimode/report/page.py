"""Results as HTML: one self-contained page, or a fragment for a notebook."""

import base64
import io
from collections.abc import Sequence
from typing import Any

from jinja2 import Environment, PackageLoader

from .. import __version__
from ..base.wording import printable
from ..modes.analysis import ModeAnalysis
from .plots import Subject
from .views import view_of

_TEMPLATES = Environment(
    loader=PackageLoader("antimode.report", "."),
    autoescape=True,
    trim_blocks=True,
    lstrip_blocks=True,
)


def _section(subject: Subject, *, brief: bool) -> dict[str, Any]:
    picture = io.BytesIO()
    subject.save(picture, "png", titled=False)
    spacing = None
    if isinstance(subject.result, ModeAnalysis) and not brief:
        spacing = subject.spacing_analysis()
    return {
        "name": subject.name and printable(subject.name),
        "view": view_of(subject.result, not brief and hasattr(subject.result, "rows")),
        "picture": base64.b64encode(picture.getvalue()).decode(),
        "details": spacing and view_of(spacing),
    }


def page(title: str, subjects: Sequence[Subject], notes: Sequence[str]) -> str:
    sections = [_section(subject, brief=False) for subject in subjects]
    return _TEMPLATES.get_template("page.html").render(
        title=printable(title), sections=sections, notes=notes, version=__version__
    )


def notebook_view(result: Any) -> str:
    # Showing a result must stay quick, so a large sample's spacing is not worked out for it.
    subject = Subject(result, spacing=lambda: result.spacing if result.n <= 100_000 else None)
    return _TEMPLATES.get_template("section.html").render(section=_section(subject, brief=True))
