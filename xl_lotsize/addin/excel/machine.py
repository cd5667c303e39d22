"""All that installing needs to know of this computer."""

import os
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from xl_lotsize.errors import InputError

_MAC_STARTUP = (
    "Library/Group Containers/UBF8T346G9.Office/User Content.localized/Startup.localized/Excel"
)
_MAC_SCRIPTS = "Library/Application Scripts/com.microsoft.Excel"


@dataclass(frozen=True)
class Windows:
    """Excel opens, and by default trusts, whatever is in the user's XLSTART folder."""

    interpreter: Path
    application_data: Path
    is_set: Callable[[str, str], bool]  # a key and a value's name in the user's registry
    code_page: str = "mbcs"

    @property
    def startup(self) -> Path:
        return self.application_data / "Microsoft" / "Excel" / "XLSTART"


@dataclass(frozen=True)
class Mac:
    """Excel is sandboxed, and starts Python through a script in a folder of its own."""

    interpreter: Path
    home: Path

    @property
    def startup(self) -> Path:
        return self.home / _MAC_STARTUP

    @property
    def scripts(self) -> Path:
        return self.home / _MAC_SCRIPTS


def this_machine() -> Windows | Mac:
    # Not resolved: a link in a virtual environment leads to a Python without our packages.
    interpreter = Path(sys.executable)
    system: str = sys.platform
    if system == "win32":
        data = os.environ.get("APPDATA") or Path.home() / "AppData" / "Roaming"
        return Windows(interpreter, Path(data), _is_set)
    if system == "darwin":
        return Mac(interpreter, Path.home())
    raise InputError("Excel runs only on Windows and macOS. For LibreOffice, add --host calc.")


def _is_set(key: str, name: str) -> bool:
    if sys.platform == "win32":
        import winreg

        with suppress(OSError), winreg.OpenKey(winreg.HKEY_CURRENT_USER, key) as opened:
            return bool(winreg.QueryValueEx(opened, name)[0])
    return False
