"""Putting the add-in where Excel finds it, taking it away, and saying what is wrong with it."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from zipfile import BadZipFile
from zlib import error as ZlibError

from pyopenvba.exceptions import PyOpenVBAError

from xl_lotsize.addin.excel.machine import Mac, Windows, this_machine
from xl_lotsize.addin.excel.package import FILE_NAME, Addin
from xl_lotsize.addin.excel.xlwings_module import xlwings_file, xlwings_version
from xl_lotsize.errors import InputError

_REINSTALL = "Close Excel and run: xl-lotsize addin install"
_ON_A_MAC = (
    "On a Mac the ribbon works, but the formulas need Excel for Windows or LibreOffice Calc "
    "(xl-lotsize addin install --host calc)."
)
_SECURITY = r"Microsoft\Office\16.0\Excel\Security"
_BLOCKS = {
    "DisableAllAddins": "Disable all Application Add-ins",
    "RequireAddinSig": "Require Application Add-ins to be signed by Trusted Publisher",
}


def install() -> list[str]:
    machine = this_machine()
    if faults := list(_path_faults(machine)):
        raise InputError(" ".join(faults))
    addin = Addin.for_interpreter(str(machine.interpreter))
    target = machine.startup / FILE_NAME
    if isinstance(machine, Mac):
        with _changing(machine.scripts):
            machine.scripts.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(_script(), machine.scripts / _script().name)
    with _changing(target):
        machine.startup.mkdir(parents=True, exist_ok=True)
        # Excel opens every file in its startup folder, so the draft is made outside it.
        with tempfile.TemporaryDirectory(dir=machine.startup.parent) as folder:
            addin.write(Path(folder, FILE_NAME))
            Path(folder, FILE_NAME).replace(target)
    done = [f"Installed {target}.", "Start Excel afresh, and look for the Lot sizing tab."]
    return [*done, *limits(), *_host_faults(machine)]


def remove() -> list[str]:
    # xlwings' AppleScript stays, because other add-ins may use it.
    target = this_machine().startup / FILE_NAME
    if not target.exists():
        return ["The Excel add-in is not installed."]
    with _changing(target):
        target.unlink()
    return [f"Removed {target}."]


def check() -> list[str]:
    machine = this_machine()
    return [*_file_faults(machine), *_path_faults(machine), *_host_faults(machine)]


def limits() -> list[str]:
    """Return what even a sound add-in cannot do on this computer."""
    return [_ON_A_MAC] if isinstance(this_machine(), Mac) else []


def _file_faults(machine: Windows | Mac) -> list[str]:
    target = machine.startup / FILE_NAME
    if not target.exists():
        return [f"The add-in is missing from {machine.startup}. {_REINSTALL}"]
    try:
        found = Addin.read(target)
        interpreter, version = found.interpreter, found.xlwings_version
    except (OSError, BadZipFile, ZlibError, KeyError, ValueError, PyOpenVBAError):
        return [f"{target} is damaged or cannot be read. {_REINSTALL}"]
    faults = []
    if not Path(interpreter).is_file():
        faults.append(f"The add-in's Python, {interpreter}, has moved or gone.")
    elif Path(interpreter) != machine.interpreter:
        faults.append(f"The add-in starts {interpreter}, but this is {machine.interpreter}.")
    if version != xlwings_version():
        faults.append(f"The add-in was built for xlwings {version}, not {xlwings_version()}.")
    elif found != Addin.for_interpreter(interpreter):
        faults.append("The add-in is stale: it differs from the one that this xl-lotsize builds.")
    return [f"{fault} {_REINSTALL}" for fault in faults]


def _path_faults(machine: Windows | Mac) -> Iterator[str]:
    path = str(machine.interpreter)
    if isinstance(machine, Mac):
        unfit = set(path) & {"|"}  # xlwings' AppleScript splits its parameters there
    else:
        # xlwings starts Python through cmd.exe, and through calls that know only the code page.
        unfit = {c for c in path if c in "%&^" or not _fits(c, machine.code_page)}
    if unfit:
        yield (
            f"Excel cannot start {path}, because its path holds {' '.join(sorted(unfit))}. "
            "Install xl-lotsize in a folder with a plainer name."
        )


def _fits(character: str, code_page: str) -> bool:
    return character.encode(code_page, "replace").decode(code_page) == character


def _host_faults(machine: Windows | Mac) -> Iterator[str]:
    if isinstance(machine, Mac):
        if not (machine.scripts / _script().name).is_file():
            yield f"{_script().name} is missing from {machine.scripts}. {_REINSTALL}"
        return
    for bits in (32, 64):
        library = f"xlwings{bits}-{xlwings_version()}.dll"
        if not any((folder / library).is_file() for folder in machine.interpreter.parents[:2]):
            yield (
                f"Formulas in {bits}-bit Excel need {library} beside {machine.interpreter}. "
                "Install xl-lotsize in a virtual environment, or copy that file there."
            )
    for name, label in _BLOCKS.items():
        if machine.is_set(rf"Software\Policies\{_SECURITY}", name):
            yield f'The policy "{label}" blocks the add-in. Ask your administrator to allow it.'
        elif machine.is_set(rf"Software\{_SECURITY}", name):
            yield f'"{label}" blocks the add-in. See File > Options > Trust Center > Add-ins.'


def _script() -> Path:
    return xlwings_file(f"xlwings-{xlwings_version()}.applescript")


@contextmanager
def _changing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"{path} cannot be changed: {error.strerror or error}. "
            "Close Excel, see that you may write there, and run this again."
        ) from error
