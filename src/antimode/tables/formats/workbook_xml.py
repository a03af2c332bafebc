"""What the reader of workbooks leaves out, taken from their XML: sizes, errors, merged cells."""

import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

from ..reading import MOST_SHEET_CELLS, check_limit
from ..table import Merge

Errors = dict[tuple[int, int], str]  # by row and column, counted from 0
_ERROR_CELL = re.compile(rb'<(?:\w+:)?c ([^>]*\bt="e"[^>/]*)>.*?<(?:\w+:)?v>([^<]*)<', re.S)
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


def check_sheet_sizes(archive: zipfile.ZipFile) -> None:
    """A sheet is loaded as a full rectangle, so one far-off cell can need all memory."""
    for name in archive.namelist():
        if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
            xml = archive.read(name)
            letters = set(re.findall(rb'c r="([A-Z]+)', xml))
            columns = max((_column_number(column) for column in letters), default=0)
            rows = max(map(int, re.findall(rb'row r="([0-9]+)', xml)), default=0)
            check_limit(rows * columns, MOST_SHEET_CELLS, "cells in a sheet")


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


def _xlsx_errors(archive: zipfile.ZipFile, sheet: str) -> Errors:
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    entry = next(item for item in book.iterfind(".//{*}sheet") if item.get("name") == sheet)
    key = next(value for name, value in entry.items() if name.endswith("}id"))
    target = next(link.attrib["Target"] for link in links if link.get("Id") == key)
    xml = archive.read(target[1:] if target.startswith("/") else f"xl/{target}")
    errors = {}
    for attributes, text in _ERROR_CELL.findall(xml) if b't="e"' in xml else []:
        if place := re.search(rb'\br="([A-Z]+)([0-9]+)"', attributes):
            errors[int(place[2]) - 1, _column_number(place[1]) - 1] = text.decode()
    return errors


def _ods_cells(xml: bytes, sheet: str) -> Iterator[tuple[int, int, ElementTree.Element]]:
    tables = ElementTree.fromstring(xml).iter(f"{_TABLE}table")
    table = next(table for table in tables if table.get(f"{_TABLE}name") == sheet)
    row = 0
    for cells in table.iter(f"{_TABLE}table-row"):
        column = 0
        for cell in cells:
            yield row, column, cell
            column += _count(cell, "columns-repeated")
        row += _count(cells, "rows-repeated")


def _count(element: ElementTree.Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))
