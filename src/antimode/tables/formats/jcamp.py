"""JCAMP-DX spectra (McDonald and Wilks 1988; Davies and Lampen 1993 for NTUPLES)."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...base.arrays import Floats
from ...base.errors import InputError
from ...base.roles import Roles
from ..layout.assembly import table_of_format
from ..reading import MOST_LINES, MOST_POINTS, check_limit, choose_part, cut_short
from ..sources import Source
from ..table import Table
from .jcamp_digits import PLAIN, BadTable, ordinates

KIND = "JCAMP-DX file"
CURVES, TABLES = ("XYDATA", "XYPOINTS", "DATATABLE"), ("PEAKTABLE",)
_SIGNATURE = re.compile(rb'(?i)\n[ \t"]*## *(JCAMP.?DX|XY ?DATA|XY ?POINTS|NTUPLES) *=')
# What NTUPLES lists for each variable, and the label that a plain spectrum has for it.
_OF_VARIABLE = {"UNITS": "{}UNITS", "FACTOR": "{}FACTOR", "FIRST": "FIRST{}", "LAST": "LAST{}"}


@dataclass(frozen=True)
class _Spectrum:
    """`labels` are those of its block, and `lines` are keyed by their numbers in the file."""

    title: str
    label: str
    form: str  # such as (X++(Y..Y))
    labels: dict[str, str]
    lines: dict[int, str]

    def number(self, label: str, default: float | None = None) -> float:
        text = self.labels.get(label, "").replace(",", ".")
        if not text and default is not None:
            return default
        if not (found := re.match(rf"{PLAIN}(?!\S)", text)) or np.isinf(float(found[0])):
            raise BadTable(f"##{label}= gives no number")
        return float(found[0])


def matches(source: Source) -> bool:
    return bool(_SIGNATURE.search(source.opening))


def read(source: Source) -> Table:
    try:
        spectrum = _choose([*_spectra(source.lines(MOST_LINES, "JCAMP-DX"))], source)
        x, y = _points(spectrum)
    except BadTable as fault:
        raise cut_short(KIND, str(fault)) from None
    names = [spectrum.labels.get(f"{axis}UNITS") or axis.lower() for axis in "XY"]
    names = names if names[0] != names[1] else ["x", "y"]
    frame = pd.DataFrame(dict(zip(names, (x, y), strict=True)))
    return table_of_format(frame, source, Roles(x=names[0]), aliases=["x", "y"])


def _records(lines: list[str]) -> list[tuple[str, str, dict[int, str]]]:
    """Each label, without the marks that do not count in it, its value, and the lines below."""
    records: list[tuple[str, str, dict[int, str]]] = [("", "", {})]
    for number, whole in enumerate(lines, 1):
        line = whole.partition("$$")[0].rstrip(" \t,;\x1a").strip().strip('"')
        if line.startswith("##"):
            label, _, value = line[2:].partition("=")
            records.append((re.sub(r"[-/_ ]", "", label).upper(), value.strip(), {}))
        elif line:
            records[-1][2][number] = line
    return records


def _spectra(lines: list[str]) -> Iterator[_Spectrum]:
    blocks: list[dict[str, str]] = []  # each ##TITLE= opens one, which may lie within another
    for label, value, below in _records(lines):
        if label == "TITLE" or (label in CURVES + TABLES and not blocks):
            blocks.append({})
        if label in CURVES + TABLES:
            form, labels = value.replace(" ", "").upper(), blocks[-1]
            title = labels.get("TITLE", "")
            if label == "DATATABLE":
                title, labels = _page(form, labels)
            yield _Spectrum(title, label, form, labels, below)
        elif label == "END":
            del blocks[-1:]
        elif blocks:
            blocks[-1][label] = " ".join([value, *below.values()]) if label != "TITLE" else value
    if blocks:
        raise BadTable("it has no ##END=")


def _page(form: str, labels: dict[str, str]) -> tuple[str, dict[str, str]]:
    """The title of a page of NTUPLES, and its labels as a plain spectrum would have them."""

    def of(symbol: str, label: str) -> str:
        symbols, own = (labels.get(name, "").split(",") for name in ("SYMBOL", label))
        known = {
            name.strip().upper(): text.strip() for name, text in zip(symbols, own, strict=False)
        }
        return known.get(symbol, "")

    symbols = re.match(r"\((\w+)\+\+\((\w+)\.\.|\((\w),?(\w)", form)
    x, y = [symbol for symbol in symbols.groups() if symbol] if symbols else "XY"
    own = {
        plain.format(axis): of(symbol, label)
        for axis, symbol in (("X", x), ("Y", y))
        for label, plain in _OF_VARIABLE.items()
    }
    own["NPOINTS"] = labels.get("NPOINTS") or (of(y, "VARDIM") if "++" in form else "")
    return f"{of(y, 'VARNAME')} {labels.get('PAGE', '')}".strip(), own


def _choose(spectra: list[_Spectrum], source: Source) -> _Spectrum:
    """A table of peaks is no rival to the one curve that it was taken from."""
    if not spectra:
        raise InputError(f"the {KIND} holds no spectrum", "export one with its XY data")
    titles = [own.title or own.label for own in spectra]
    curves = [place for place, own in enumerate(spectra) if own.label in CURVES]
    if source.reading.sheet is None and len(curves) == 1:
        if len(spectra) > 1:
            source.notes.append(f"Block {curves[0] + 1} was read; --sheet picks a table of peaks.")
        return spectra[curves[0]]
    return spectra[choose_part(titles, source.reading.sheet, "block")]


def _points(spectrum: _Spectrum) -> tuple[Floats, Floats]:
    is_even = "++" in spectrum.form
    count = spectrum.number("NPOINTS", None if is_even else 0)
    check_limit(int(count), MOST_POINTS, "points in a JCAMP-DX spectrum")
    if is_even:
        y = ordinates(spectrum.lines, int(count))
        x = np.linspace(spectrum.number("FIRSTX"), spectrum.number("LASTX"), len(y))
    else:
        x, y = _pairs(spectrum, int(count))
        x = _scaled(x, spectrum.number("XFACTOR", 1))
    return x, _scaled(y, spectrum.number("YFACTOR", 1))


def _pairs(spectrum: _Spectrum, count: int) -> tuple[Floats, Floats]:
    """For forms such as (XY..XY) and (XYW..XYW), in which each point has its own X."""
    size = len(re.sub(r"\W", "", re.split(r"\.\.|\)", spectrum.form)[0]))
    items = re.findall(r'[^\s,;"]+', " ".join(spectrum.lines.values()))
    if size < 2 or len(items) % size or count not in (0, len(items) // size):
        raise BadTable(f"its {len(items):,} numbers do not make {count:,} points")
    try:
        x, y = (np.array([n.replace("?", "nan") for n in items[at::size]], float) for at in (0, 1))
    except ValueError:
        raise BadTable("one of its points is no pair of numbers") from None
    return x, y


def _scaled(values: Floats, factor: float) -> Floats:
    """934 over 100 is the float 9.34, which 934 times 0.01 need not be."""
    if not factor:
        raise BadTable("one of its factors is 0")
    with np.errstate(over="ignore"):
        return values / (1 / factor) if (1 / factor).is_integer() else values * factor
