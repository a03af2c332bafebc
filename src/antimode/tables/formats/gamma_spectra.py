"""Gamma spectra in the .Spe text of ORTEC and the IAEA: counts by channel, and a calibration."""

import re
from typing import Any

import numpy as np
import pandas as pd

from ...base.arrays import Floats, Ints
from ...base.roles import Roles
from ..layout.assembly import table_of_format
from ..reading import MOST_LINES, MOST_POINTS, check_limit, choose_part, cut_short
from ..sources import Source
from ..table import Table

KIND = ".Spe spectrum"
Section = tuple[str, list[str]]  # its name, and its lines


def matches(source: Source) -> bool:
    return bool(re.search(rb'\n[ "]*\$(SPEC_ID|DATA):[ \t",;]*(\n|\Z)', source.opening))


def read(source: Source) -> Table:
    lines = source.lines(MOST_LINES, "a spectrum")
    spectra = _spectra(lines)
    if lines[-1].strip(" \x1a"):
        _check_last_number(spectra[-1][-1])
    titles = [" ".join(dict(own).get("SPEC_ID", [])) for own in spectra]
    sections = dict(spectra[choose_part(titles, source.reading.sheet, "block")])
    channels, counts = _counts(sections.get("DATA", []), is_last=[*sections][-1] == "DATA")
    columns: dict[str, Any] = {"channel": channels, "counts": counts}
    if calibration := _calibration(sections):
        coefficients, unit = calibration
        energies = np.polynomial.polynomial.polyval(channels, coefficients)
        if np.isfinite(energies).all() and (np.diff(energies) > 0).all():
            columns[f"energy ({unit})"] = energies
    x = "channel" if len(columns) == 2 else [*columns][-1]
    said = (
        "has no calibration" if x == "channel" else "is placed by energy; --x channel changes that"
    )
    source.notes.append(f"The spectrum {said}.")
    roles = Roles(x=x, counts="counts", aside=("channel",))
    return table_of_format(pd.DataFrame(columns), source, roles, aliases=["", "", "energy"])


def _spectra(lines: list[str]) -> list[list[Section]]:
    """The sections of each. Files that were joined hold several."""
    spectra: list[list[Section]] = [[("", [])]]
    for whole in lines:
        line = whole.strip(' \t",;\x1a')
        if heading := re.fullmatch(r"\$(\w+):", line):
            if heading[1] in ("SPEC_ID", "DATA") and "DATA" in dict(spectra[-1]):
                spectra.append([])
            spectra[-1].append((heading[1], []))
        elif line:
            spectra[-1][-1][1].append(whole.rstrip(' \t",;\x1a').lstrip('"'))
    return spectra


def _check_last_number(section: Section) -> None:
    """With no line feed after it, a number is whole if it is laid out like the one before."""
    name, lines = section
    if name == "DATA":
        is_whole = len(lines) > 2 and len(lines[-1]) == len(lines[-2])
    else:
        decimals = [len(own) for own in re.findall(r"\.(\S*)", " ".join(lines[-1:]))]
        is_whole = name not in ("ENER_FIT", "MCA_CAL") or decimals[1:] == decimals[:-1] != []
    if not is_whole or not lines or lines[-1].startswith("$"):
        raise cut_short(KIND, "its last line is unfinished")


def _counts(lines: list[str], *, is_last: bool) -> tuple[Ints, Floats]:
    ends = re.findall(r"\d{1,18}", lines[0]) if lines else []
    if len(ends) != 2:
        raise cut_short(KIND, "it has no $DATA: with a first and a last channel")
    first, last = map(int, ends)
    check_limit(last - first + 1, MOST_POINTS, "channels in a .Spe spectrum")
    counts = _numbers(" ".join(lines[1:]).split(), "DATA")
    # Some programs give the number of channels for the last one.
    last -= not is_last and not first and len(counts) == last
    if len(counts) != last - first + 1:
        raise cut_short(KIND, f"it announces {last - first + 1:,} channels and has {len(counts):,}")
    return np.arange(first, last + 1), counts


def _calibration(sections: dict[str, list[str]]) -> tuple[Floats, str] | None:
    """Energy as a polynomial of the channel. $MCA_CAL has all its terms, and $ENER_FIT two."""
    for name in ("MCA_CAL", "ENER_FIT"):
        if name not in sections:
            continue
        words = " ".join(sections[name]).replace(",", ".").split()
        unit = words.pop() if words and words[-1].isalpha() else "keV"
        numbers = _numbers(words, name)
        if name == "MCA_CAL":
            numbers, announced = numbers[1:], numbers[0] if words else 1
        if len(numbers) < (announced if name == "MCA_CAL" else 2):
            raise cut_short(KIND, f"${name}: lacks a coefficient")
        if numbers[1:].any():
            return numbers, unit
    return None


def _numbers(words: list[str], section: str) -> Floats:
    try:
        return np.array(words, float)
    except ValueError:
        raise cut_short(KIND, f"${section}: holds something that is no number") from None
