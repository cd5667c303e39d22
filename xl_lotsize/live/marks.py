"""Which sheets are ours, and which cells each was made from.

A mark is a defined name of the workbook that refers to a whole sheet. Excel keeps it on the sheet
through a renaming, and breaks it if the sheet is deleted. A user's copy of the sheet gets only a
local name, which is no mark.

    xl_lotsize.2.source         the cells that set 2 was made from
    xl_lotsize.2.plan.Orders    the Orders page that its Plan button drew
"""

import re
from collections.abc import Collection
from itertools import chain, count
from typing import Any

from xl_lotsize.live.references import find_area, whole_sheet
from xl_lotsize.reports.page import Area

_MARK = re.compile(r"xl_lotsize\.(\d+)\.([\w.]+)")
_SOURCE = "source"
_NO_SOURCE = 0
_LONGEST_NAME = 31


class Marks:
    def __init__(self, book: Any) -> None:
        self._book = book
        self._names: dict[tuple[int, str], Any] = {}
        self._areas: dict[tuple[int, str], Area] = {}
        sheets = {sheet.name for sheet in book.sheets}
        for name in book.names:
            if match := _MARK.fullmatch(name.name):
                key = int(match[1]), match[2]
                self._names[key] = name
                if (area := find_area(name.refers_to)) and area.page in sheets:
                    self._areas[key] = area

    @property
    def ours(self) -> dict[str, int]:
        """The set that each of our sheets is in, by the sheet's name."""
        return {area.page: number for (number, key), area in self._areas.items() if key != _SOURCE}

    @property
    def sources(self) -> dict[int, Area]:
        return {number: area for (number, key), area in self._areas.items() if key == _SOURCE}

    def claim(
        self, source: Area | None, family: str, pages: Collection[str]
    ) -> tuple[dict[str, Any], list[Any]]:
        """Return a sheet for each page, made if need be, and the family's sheets left over."""
        number = self._set_of(source) if source else _NO_SOURCE
        label = source.page if source else "lot sizing"
        owned = {
            key: area.page
            for (at, key), area in self._areas.items()
            if at == number and key.startswith(f"{family}.")
        }
        sheets = {}
        for page in pages:
            key = f"{family}.{page.replace(' ', '_')}"
            if key in owned:
                sheets[page] = self._book.sheets[owned.pop(key)]
            else:
                sheets[page] = add_sheet(self._book, page, label, labelled=number > 1)
                self._mark(number, key, whole_sheet(sheets[page].name))
        return sheets, [self._book.sheets[name] for name in owned.values()]

    def _set_of(self, source: Area) -> int:
        unused = 1 + max((number for number, _ in self._names), default=_NO_SOURCE)
        number = next((at for at, area in self.sources.items() if area.page == source.page), unused)
        self._mark(number, _SOURCE, source)
        return number

    def _mark(self, number: int, key: str, area: Area) -> None:
        if (number, key) in self._names:
            self._names[number, key].refers_to = f"={area}"
        else:
            self._names[number, key] = self._book.names.add(
                f"xl_lotsize.{number}.{key}", f"={area}"
            )
        self._areas[number, key] = area


def add_sheet(book: Any, name: str, label: str, labelled: bool = False) -> Any:
    """Add a last sheet, under the first free one of "Plan", "Plan (label)", "Plan (label) 2"…"""
    sheets = list(book.sheets)
    taken = {sheet.name.casefold() for sheet in sheets}
    ends = chain([")"], (f") {number}" for number in count(2)))
    others = (f"{name} ({label}"[: _LONGEST_NAME - len(end)] + end for end in ends)
    free = next(n for n in chain([] if labelled else [name], others) if n.casefold() not in taken)
    return book.sheets.add(free, after=sheets[-1])
