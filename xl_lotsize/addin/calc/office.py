"""LibreOffice on this computer: its program, and the profile that holds a user's macros."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from xl_lotsize.errors import InputError

#: Where the Flatpak and the Snap keep their settings, under the home folder.
_SANDBOXES = (".var/app/org.libreoffice.LibreOffice/config", "snap/libreoffice/current/.config")


def find_profile(platform: str = sys.platform) -> Path:
    """Return the folder that holds `user`, which is what `-env:UserInstallation` names."""
    home = Path.home()
    if platform == "win32":
        return Path(os.environ.get("APPDATA") or home / "AppData/Roaming") / "LibreOffice/4"
    if platform == "darwin":
        return home / "Library/Application Support/LibreOffice/4"
    usual = Path(os.environ.get("XDG_CONFIG_HOME") or home / ".config")
    profiles = [folder / "libreoffice/4" for folder in (usual, *(home / s for s in _SANDBOXES))]
    return next(filter(Path.is_dir, profiles), profiles[0])


def find_program() -> Path | None:
    folders = (
        *(Path(os.environ[v], "LibreOffice/program") for v in ["PROGRAMFILES"] if v in os.environ),
        Path("/Applications/LibreOffice.app/Contents/MacOS"),
        Path.home() / "Applications/LibreOffice.app/Contents/MacOS",
        *sorted(Path("/opt").glob("libreoffice*/program"), reverse=True),
    )
    found = shutil.which("soffice") or shutil.which(
        "soffice", path=os.pathsep.join(map(str, folders))
    )
    return Path(found).resolve() if found else None


def lacks_python(program: Path) -> bool:
    """Tell whether Python macros are missing, as they may be where Linux packages them apart."""
    folder = program.parent
    return (folder / "sofficerc").exists() and not (folder / "pythonscript.py").exists()


def misleading_python(program: Path) -> Path | None:
    """Return the folder on PATH that would break Python macros in a LibreOffice started here.

    One that has no Python of its own takes the first python3 on PATH for the system's.
    """
    first = shutil.which("python3")
    if sys.platform != "linux" or not first or any(program.parent.glob("python-core-*")):
        return None
    return Path(first).parent if _holds_another_python(Path(first).parent) else None


def _holds_another_python(folder: Path) -> bool:
    home = folder.resolve().parent
    if home == Path("/usr") or not shutil.which("python3", path=folder):
        return False
    return (home / "pyvenv.cfg").exists() or any(home.glob("lib/python3*/os.py"))


def is_sandboxed(profile: Path) -> bool:
    return any(sandbox in profile.as_posix() for sandbox in _SANDBOXES)


def is_running(profile: Path) -> bool:
    """Tell whether the profile is marked as in use. A crash leaves the mark behind."""
    return (profile / ".lock").exists()


def is_set_up(profile: Path) -> bool:
    settings = profile / "user/registrymodifications.xcu"
    done = rb'"ooSetupInstCompleted"[^>]*>\s*<value>true<'
    return settings.exists() and bool(re.search(done, settings.read_bytes()))


def set_up(profile: Path) -> None:
    """Have LibreOffice make its first start now, since that start overwrites the list of macros."""
    macros = {path: path.read_bytes() for path in profile.glob("user/basic/**/*") if path.is_file()}
    profile.mkdir(parents=True, exist_ok=True)
    try:
        run_headless(profile, "--terminate_after_init")
    finally:
        for path, content in macros.items():
            path.write_bytes(content)
    if not is_set_up(profile):
        raise InputError(
            f"LibreOffice did not set up {profile}. Start it once, close it, and run again."
        )


def run_headless(profile: Path, *arguments: str, seconds: float = 120) -> None:
    program = find_program()
    if program is None:
        raise InputError(
            "LibreOffice was not found. Install it, start it once, close it, and run again."
        )
    options = [f"-env:UserInstallation={profile.as_uri()}", "--headless", "--norestore"]
    path = os.pathsep.join(f for f in os.get_exec_path() if not _holds_another_python(Path(f)))
    try:
        subprocess.run(
            [str(program), *options, *arguments],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PATH": path},
            timeout=seconds,
        )
    except subprocess.TimeoutExpired as error:
        raise InputError(
            f"LibreOffice did not finish in {seconds:g} seconds. "
            "Start it once, close it, and run again."
        ) from error
