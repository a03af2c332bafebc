"""What the reader of workbooks leaves out, taken from their XML: sizes, errors, merges, days."""

import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from xml.etree import ElementTree

from ...base.errors import InputError
from ..reading import MOST_SHEET_CELLS, check_limit, damage
from ..table import Merge

Errors = dict[tuple[int, int], str]  # by row and column, counted from 0
_ERROR_CELL = re.compile(rb'<(?:\w+:)?c ([^>]*\bt="e"[^>/]*)>.*?<(?:\w+:)?v>([^<]*)<', re.S)
_FILLED_CELL = re.compile(rb'c r="([A-Z]+)([0-9]+)"[^>/]*>(?!\s*</)')
_NUMBER_CELL = re.compile(
    rb'\br="([A-Z]+)([0-9]+)"[^>/]*>\s*(?:<(?:\w+:)?f\b[^<]*(?:</[^>]*>)?\s*)?<(?:\w+:)?v>'
    rb"(-?[0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]+)?)<"
)
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


def check_sheet_sizes(archive: zipfile.ZipFile) -> None:
    """A sheet is loaded as a full rectangle, so one far-off cell can need all memory."""
    for name in archive.namelist():
        if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
            with damage("workbook", ValueError):  # a place in the archive that cannot be
                xml = archive.read(name)
            letters = set(re.findall(rb'c r="([A-Z]+)', xml))
            size = _extent(letters, re.findall(rb'row r="([0-9]+)', xml))
            if size > MOST_SHEET_CELLS:  # a cell that has only a format is not loaded
                cells = _FILLED_CELL.findall(xml)
                size = _extent({cell[0] for cell in cells}, [cell[1] for cell in cells])
            check_limit(size, MOST_SHEET_CELLS, "cells in a sheet")


def _extent(letters: set[bytes], rows: list[bytes]) -> int:
    return max(map(_column_number, letters), default=0) * max(map(int, rows), default=0)


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def errors_and_merges(archive: zipfile.ZipFile, sheet: str) -> tuple[Errors, list[Merge]]:
    """The merged cells are those of an ods sheet only."""
    if "xl/workbook.xml" in archive.namelist():
        return _xlsx_errors(archive, sheet), []
    errors: Errors = {}
    merges = []
    xml = archive.read("content.xml") if "content.xml" in archive.namelist() else b""
    if b"-spanned=" in xml or b'value-type="error"' in xml:
        for row, column, cell in _ods_cells(xml, sheet):
            down, across = (_count(cell, f"{way}-spanned") for way in ("rows", "columns"))
            if down * across > 1:
                merges.append((row, column, row + down - 1, column + across - 1))
            if "error" in cell.attrib.values():
                errors[row, column] = "".join(cell.itertext()).strip()
    return errors, merges


def xlsx_numbers(archive: zipfile.ZipFile, sheet: str) -> dict[tuple[int, int], float]:
    """As they are stored, whatever their format."""
    is_xlsx = "xl/workbook.xml" in archive.namelist()
    cells = _NUMBER_CELL.findall(_sheet_xml(archive, sheet)) if is_xlsx else []
    column_number = cache(_column_number)
    return {(int(row) - 1, column_number(letters) - 1): float(n) for letters, row, n in cells}


def _sheet_xml(archive: zipfile.ZipFile, sheet: str) -> bytes:
    book = _parse(archive.read("xl/workbook.xml"))
    links = _parse(archive.read("xl/_rels/workbook.xml.rels"))
    entries = (item for item in book.iterfind(".//{*}sheet") if item.get("name") == sheet)
    keys = {value for entry in entries for name, value in entry.items() if name.endswith("}id")}
    for target in (link.get("Target", "") for link in links if link.get("Id") in keys):
        with suppress(KeyError):
            return archive.read(target[1:] if target.startswith("/") else f"xl/{target}")
    raise _no_sheet(sheet)


def _no_sheet(sheet: str) -> InputError:
    return InputError(f"the workbook lists {sheet!r} but does not hold it", "save it again")


def _xlsx_errors(archive: zipfile.ZipFile, sheet: str) -> Errors:
    xml, errors = _sheet_xml(archive, sheet), {}
    for attributes, text in _ERROR_CELL.findall(xml) if b't="e"' in xml else []:
        if place := re.search(rb'\br="([A-Z]+)([0-9]+)"', attributes):
            errors[int(place[2]) - 1, _column_number(place[1]) - 1] = text.decode(errors="replace")
    return errors


def _parse(xml: bytes) -> ElementTree.Element:
    with damage("workbook", ElementTree.ParseError, LookupError):  # of an unknown encoding
        return ElementTree.fromstring(xml)


def _ods_cells(xml: bytes, sheet: str) -> Iterator[tuple[int, int, ElementTree.Element]]:
    tables = _parse(xml).iter(f"{_TABLE}table")
    table = next((table for table in tables if table.get(f"{_TABLE}name") == sheet), None)
    if table is None:
        raise _no_sheet(sheet)
    row = 0
    for cells in table.iter(f"{_TABLE}table-row"):
        column = 0
        for cell in cells:
            yield row, column, cell
            column += _count(cell, "columns-repeated")
        row += _count(cells, "rows-repeated")


def _count(element: ElementTree.Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))
