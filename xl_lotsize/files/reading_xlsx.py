"""A workbook to its sheets.

Calamine hands over error cells, and formulas with no stored value, as blanks. They are found
in the sheet's XML and put back, since a blank may mean "no record" or "use the default".
"""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from python_calamine import (
    CalamineError,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from xl_lotsize.errors import InputError
from xl_lotsize.problems.cells import NO_VALUE, Sheet

# Any sheet with an error or a formula holds one of these. Most hold none, and need no parsing.
_SIGNS = (b'"e"', b"'e'", b"<f", b":f>", b":f ")
_ERROR_OR_FORMULA = re.compile(rb"""=["']e["']|<(?:\w+:)?f[ >/]""")
_ADDRESS = re.compile(r"([A-Z]+)([0-9]+)")


def read_workbook(content: bytes, path: Path) -> list[Sheet]:
    """Return the worksheets, the visible ones first."""
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        archive = zipfile.ZipFile(io.BytesIO(content))
        parts = _sheet_parts(archive)
        sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        sheets.sort(key=lambda sheet: sheet.visible != SheetVisibleEnum.Visible)
        return [_read_sheet(book, s.name, archive.read(parts[s.name])) for s in sheets]
    except PasswordError:
        raise InputError(f"{path} has a password. Save a copy without one.") from None
    except (CalamineError, zipfile.BadZipFile, zlib.error, KeyError, ElementTree.ParseError):
        raise InputError(
            f"{path} cannot be read as a workbook. Open it in Excel and save it as .xlsx, with no "
            "password."
        ) from None


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """Return the name in the archive of each sheet's XML."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.attrib["Id"]: link.attrib["Target"] for link in links}
    parts = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), "")
        target = targets.get(link, "")
        parts[sheet.attrib["name"]] = target[1:] if target.startswith("/") else f"xl/{target}"
    return parts


def _read_sheet(book: CalamineWorkbook, name: str, xml: bytes) -> Sheet:
    sheet = book.get_sheet_by_name(name)
    lost = list(_lost_cells(xml))
    if not lost:
        return Sheet(name, sheet.to_python(), *(sheet.start or (0, 0)))
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    for row, column, text in lost:
        rows.extend([] for _ in range(row + 1 - len(rows)))
        rows[row].extend([""] * (column + 1 - len(rows[row])))
        rows[row][column] = text
    return Sheet(name, rows)


def _lost_cells(xml: bytes) -> Iterator[tuple[int, int, str]]:
    """Yield the row, column and text of each error and each formula with no stored value."""
    if not any(sign in xml for sign in _SIGNS) or not _ERROR_OR_FORMULA.search(xml):
        return
    row = -1
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if not element.tag.endswith("}row"):
            continue
        namespace = element.tag.removesuffix("row")
        # Rows and cells may leave out their addresses, and then follow the one before.
        row = int(element.get("r", row + 2)) - 1
        anchor, offset = "", -1
        for cell in element:
            anchor, offset = (address, 0) if (address := cell.get("r")) else (anchor, offset + 1)
            if text := _lost_text(cell, namespace):
                yield row, _column_of(anchor) + offset, text
        element.clear()


def _lost_text(cell: ElementTree.Element, namespace: str) -> str | None:
    kind, value = cell.get("t"), cell.findtext(f"{namespace}v")
    if kind == "e":
        return value or NO_VALUE
    # A formula that gives "" has a stored value: empty text.
    stored = value or kind == "inlineStr" or (kind == "str" and value is not None)
    return None if stored or cell.find(f"{namespace}f") is None else NO_VALUE


def _column_of(address: str) -> int:
    match = _ADDRESS.match(address)
    column = 0
    for letter in match[1] if match else "A":
        column = column * 26 + ord(letter) - ord("A") + 1
    return column - 1
