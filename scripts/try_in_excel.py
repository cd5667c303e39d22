"""Try the installed add-in's formulas and buttons in real Excel for Windows.

Run `xl-lotsize addin install` and start Excel first. The trials use new workbooks, which are left
open to be looked at. Dismiss each message that a button shows.
"""

import platform
import sys
from collections.abc import Iterator
from typing import Any

import xlwings as xw

from xl_lotsize.addin.excel.package import FILE_NAME
from xl_lotsize.catalog import MODELS

# One order costs 50 + 10 + 10 * 2, which is less than any plan with a second setup.
_PLAN = "LOTSIZE_WW(A1:C1,50,1"
_FORMULAS = {
    f'={_PLAN},"output","cost")': 80,
    f'=COLUMNS({_PLAN},"output","order"))': 3,
    '=ROWS(LOTSIZE_WW(A1:A3,50,1,"output","order"))': 3,
    '=LOTSIZE_WW({10,10,10},50,1,"output","cost")': 80,
    '=LOTSIZE_WW(A1,D1,1,"output","cost")': 0.123456,
    '=ISNUMBER(LOTSIZE_ALPHA(A1:C1,,50,1,0.95,"cv",0.2,"output","cost"))': True,
    "=ERROR.TYPE(INDEX(LOTSIZE_WW(A1:C1,-1,1),1,1))": 3,
    '=ISNUMBER(SEARCH("#N/A",INDEX(LOTSIZE_WW(A1:A4,50,1),1,2)))': True,
    '=ISNUMBER(SEARCH("date",INDEX(LOTSIZE_WW(E1,50,1),1,2)))': True,
}


def try_formulas(excel: Any) -> Iterator[tuple[str, bool]]:
    sheet = excel.books.add().sheets[0]
    sheet["A1"].value = [10, 10, 10, 0.123456, "=DATE(2026,3,1)"]
    sheet["A2"].value = [[10], [10], ["=NA()"]]
    sheet["D1"].number_format = "$0.00"
    for row, (formula, expected) in enumerate(_FORMULAS.items(), 6):
        cell = sheet[f"A{row}"]
        cell.formula = formula
        excel.calculate()
        yield f"{formula} gives {cell.value!r}", cell.value == expected


def try_buttons(excel: Any) -> Iterator[tuple[str, bool]]:
    press = excel.macro(f"'{FILE_NAME}'!LotSizePress")
    for name in MODELS:
        book = excel.books.add()
        press(f"lotsize.new_sheet.{name}")
        inputs = book.sheets.active
        cells, sheets = inputs.used_range.formula, len(book.sheets)
        yield f"New sheet fills a sheet for {name}", inputs.used_range.count > 1
        press("lotsize.plan")
        planned = book.sheet_names
        yield "Plan adds sheets", len(planned) > sheets
        inputs.activate()
        press("lotsize.plan")
        yield "A second Plan adds none", book.sheet_names == planned
        yield "The inputs are unchanged", inputs.used_range.formula == cells
    excel.books.add()
    press("lotsize.new_sheet.alpha")
    inputs = excel.books.active.sheets.active
    for control in ("check_sheet", "simulate", "insert_formula.alpha", "show_help"):
        inputs.activate()
        inputs["Z1" if control.startswith("insert") else "A1"].select()
        press(f"lotsize.{control}")
        yield control, input(f"Did {control} do what its tip says? [y/n] ").lower() == "y"
    press("lotsize.new_sheet.history")
    press("lotsize.backtest")
    yield "Backtest adds its sheet", any("Backtest" in n for n in excel.books.active.sheet_names)


def main() -> int:
    if platform.system() != "Windows" or not xw.apps:
        sys.exit("This needs Excel for Windows, already started.")
    failures = 0
    for trials in (try_formulas, try_buttons):
        for trial, passed in trials(xw.apps.active):
            print("ok    " if passed else "FAILED", trial)
            failures += not passed
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
