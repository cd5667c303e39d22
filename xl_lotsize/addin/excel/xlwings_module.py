"""xlwings' own VBA, changed so that a workbook has no say in what runs.

As it comes, it takes settings from the active workbook and its folder, imports from that folder,
and hands the workbook's name to a shell. Any cell can also call its `RunPython`.
"""

import re
from importlib.metadata import distribution
from pathlib import Path
from typing import NamedTuple

from xl_lotsize.errors import InputError

_FITTING_VERSION = "0.37.8"


class _Patch(NamedTuple):
    old: str
    new: str
    times: int = 1


def _path_line(system: str, active: str, this: str) -> str:
    keys = (f"{key}_{system}" for key in ("ONEDRIVE_CONSUMER", "ONEDRIVE_COMMERCIAL", "SHAREPOINT"))
    settings = (f'GetConfig("{key}")' for key in (*keys, "PYTHONPATH"))
    return "PYTHONPATH = " + ' & ";" & '.join(("AddExcelDir", active, this, *settings))


_NO_PATH = 'PYTHONPATH = "false"'
_SHELL = 'Environ("SystemRoot") & "\\System32\\cmd.exe '

_PATCHES = (
    _Patch('Attribute VB_Name = "xlwings"\n', ""),
    # A cell or a shape can call what a standard module holds, but nothing in a class. A class may
    # have no public constants or declarations.
    _Patch("Public Const XLWINGS_VERSION", "Private Const XLWINGS_VERSION"),
    _Patch(
        'Public Const PROJECT_NAME As String = "myaddin"',
        'Private Const PROJECT_NAME As String = "xl-lotsize"',
    ),
    _Patch("  Declare ", "  Private Declare ", 5),
    _Patch("Private Sub CleanUp()", "Public Sub CleanUp()"),
    # Settings come from the add-in alone.
    _Patch(
        "    Dim configValue As String\n",
        "    Dim configValue As String\n"
        "    GetConfig = LotSizeSetting(configKey, default)\n"
        "    Exit Function\n",
    ),
    # A sheet named *.py is not code.
    _Patch(
        "If i = 1 Then\n            Set wb = ActiveWorkbook",
        "If i = 1 Then\n            Set wb = ThisWorkbook",
    ),
    # No folder joins the import path. Even an empty entry would stand for the current folder.
    _Patch(_path_line("MAC", "ActiveFullName", "ThisFullName"), _NO_PATH),
    _Patch(_path_line("WIN", "ActiveFullName", "ThisFullName"), _NO_PATH),
    _Patch(_path_line("WIN", "ActiveWorkbook.FullName", "ThisWorkbook.FullName"), _NO_PATH),
    # Excel's current folder is often the workbook's. Python and Windows both look there first.
    _Patch(' -B -c ""import', ' -P -B -c ""import', 2),
    _Patch('WScript.Run("cmd.exe ', f"WScript.Run({_SHELL}"),
    _Patch('PYTHON_WIN = "cmd.exe ', f"PYTHON_WIN = {_SHELL}", 2),
    # On a Mac the interpreter's path reaches the shell with no quotes around it.
    _Patch(
        "PythonInterpreter = ToPosixPath(PYTHON_MAC)",
        """PythonInterpreter = "'" & Replace(PYTHON_MAC, "'", "'\\''") & "' -P\"""",
    ),
    # The workbook's path and name reach no shell or AppleScript as text.
    _Patch("ToPosixPath(ActiveWorkbook.FullName)", '""'),
    _Patch("ToPosixPath(ThisWorkbook.FullName)", '""'),
    _Patch('"|" + ActiveWorkbook.Name', '"|" + LotSizeHex(ActiveWorkbook.Name)'),
    _Patch('"""" & ActiveWorkbook.Name', '"""" & LotSizeHex(ActiveWorkbook.Name)'),
)
#: How often the patched text names the active workbook. Each was read, and a new one must be.
_ACTIVE_WORKBOOK_USES = 19


def xlwings_version() -> str:
    return distribution("xlwings").version


def xlwings_file(name: str) -> Path:
    path = Path(str(distribution("xlwings").locate_file(f"xlwings/{name}")))
    if not path.is_file():
        raise _misfit(f"it has no {name}")
    return path


def patched(source: str) -> str:
    """Return xlwings' standard module as the body of a class, or refuse one that has changed."""
    for old, new, times in _PATCHES:
        if (found := source.count(old)) != times:
            raise _misfit(f"its VBA holds {old.strip()[:50]!r} {found} times, not {times}")
        source = source.replace(old, new)
    if len(re.findall(r"\bActiveWorkbook\b", source)) != _ACTIVE_WORKBOOK_USES:
        raise _misfit("its VBA uses the active workbook in a new way")
    return source


def _misfit(reason: str) -> InputError:
    return InputError(
        f"The add-in cannot be built from xlwings {xlwings_version()}: {reason}. "
        f"Upgrade xl-lotsize, or run: pip install xlwings=={_FITTING_VERSION}"
    )
