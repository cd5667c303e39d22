"""The files of a Basic library: its modules, and the index that lists them."""

import re
from pathlib import Path
from xml.etree import ElementTree
from xml.sax.saxutils import escape

from xl_lotsize.errors import InputError

_HEAD = """\
<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE {} PUBLIC "-//OpenOffice.org//DTD OfficeDocument 1.0//EN" "{}.dtd">
"""
_LIBRARY = "http://openoffice.org/2000/library"
_END = "</library:library>"
_EMPTY_INDEX = _HEAD.format("library:library", "library") + (
    f'<library:library xmlns:library="{_LIBRARY}" library:name="Standard" '
    f'library:readonly="false" library:passwordprotected="false">\n{_END}'
)


def module_file(name: str, source: str) -> str:
    return _HEAD.format("script:module", "module") + (
        '<script:module xmlns:script="http://openoffice.org/2000/script" '
        f'script:name="{name}" script:language="StarBasic">{escape(source)}</script:module>'
    )


def module_source(path: Path) -> str:
    """Return a module's Basic, however LibreOffice last saved it, or "" if it is damaged."""
    try:
        return ElementTree.parse(path).getroot().text or ""
    except ElementTree.ParseError:
        return ""


def read_index(path: Path) -> str:
    if not path.exists():
        return _EMPTY_INDEX
    try:
        index = path.read_bytes().decode()
        if ElementTree.fromstring(index).tag == f"{{{_LIBRARY}}}library":
            return index
    except (ElementTree.ParseError, UnicodeDecodeError):
        pass
    raise InputError(
        f"{path}, LibreOffice's list of your macros, is damaged. "
        "Restore it from a backup, or move it away, and run again."
    )


def is_listed(index: str, name: str) -> bool:
    return without_module(index, name) != index


# These edit the text, so that taking a module out leaves the user's index as it was.
def with_module(index: str, name: str) -> str:
    if is_listed(index, name):
        return index
    if _END not in index:
        index = re.sub(r"/>\s*$", f">\n{_END}", index)
    return index.replace(_END, f' <library:element library:name="{name}"/>\n{_END}')


def without_module(index: str, name: str) -> str:
    return re.sub(rf' ?<library:element\s+library:name="{name}"\s*/>(\r?\n)?', "", index)
