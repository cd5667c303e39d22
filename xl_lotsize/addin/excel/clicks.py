"""The first thing that Python runs after a click on the ribbon."""

import sys

_WORKBOOK = "--wb="


def restore_workbook_name() -> None:
    """Decode the name that `xlwings.Book.caller` looks for, which crossed the shell as hex."""
    for at, argument in enumerate(sys.argv):
        if argument.startswith(_WORKBOOK):
            digits = argument.removeprefix(_WORKBOOK)
            sys.argv[at] = _WORKBOOK + bytes.fromhex(digits).decode("utf-16-be")
