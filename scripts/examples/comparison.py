"""How a folder of workbooks differs from a freshly generated one, as openpyxl reads them."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.worksheet.formula import ArrayFormula

# The last digits of a result vary with the platform and with the versions of NumPy and SciPy.
TOLERANCE = 1e-7


def differences(kept: Path, fresh: Path) -> Iterator[str]:
    found, wanted = _names(kept), _names(fresh)
    yield from (f"{name} is missing." for name in sorted(wanted - found))
    yield from (f"{name} is not generated. Remove it." for name in sorted(found - wanted))
    for name in sorted(found & wanted):
        old, new = _contents(kept / name), _contents(fresh / name)
        for place in new | old:
            if not _same(old.get(place), new.get(place)):
                yield f"{name}: {place} is {old.get(place)!r}, but should be {new.get(place)!r}."


def _names(folder: Path) -> set[str]:
    """Return the files' names, without those that spreadsheets and file managers leave."""
    return {path.name for path in folder.glob("*") if not path.name.startswith((".", "~$"))}


def _contents(path: Path) -> dict[str, Any]:
    stored, typed = (openpyxl.load_workbook(path, data_only=only) for only in (True, False))
    contents: dict[str, Any] = {"the list of sheets": typed.sheetnames}
    for sheet in typed:
        for cell in (cell for row in sheet for cell in row):
            place = f"{sheet.title}!{cell.coordinate}"
            contents[f"the value of {place}"] = stored[sheet.title][cell.coordinate].value
            if isinstance(cell.value, ArrayFormula):
                contents[f"the formula of {place}"] = f"{cell.value.text} over {cell.value.ref}"
            elif cell.data_type == "f":
                contents[f"the formula of {place}"] = cell.value
    return contents


def _same(old: Any, new: Any) -> bool:
    if isinstance(old, int | float) and isinstance(new, int | float):
        return math.isclose(old, new, rel_tol=TOLERANCE, abs_tol=TOLERANCE)
    return bool(old == new)
