"""A file to its sheets."""

import csv
import io
from pathlib import Path

from xl_lotsize.errors import InputError
from xl_lotsize.problems.cells import Sheet


def read_sheets(path: Path) -> list[Sheet]:
    """Return the sheets of an xlsx file, or the one unnamed sheet of a CSV."""
    suffix = path.suffix.lower()
    try:
        content = path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"{path} does not exist. Check the name and the folder.") from None
    except OSError as error:
        mend = "Give a file in it." if path.is_dir() else "Close it if another program has it open."
        raise InputError(f"{path} cannot be read: {error.strerror}. {mend}") from None
    if suffix in (".xlsx", ".xlsm"):
        from xl_lotsize.files.reading_xlsx import read_workbook

        return read_workbook(content, path)
    if suffix in (".csv", ".txt"):
        return [_read_csv(content, path)]
    raise InputError(f"{path} is not a .csv or .xlsx file. Save it as one of those.")


def _read_csv(content: bytes, path: Path) -> Sheet:
    mend = "Save it from Excel as CSV UTF-8."
    try:
        text = content.decode("utf-8-sig")
    except UnicodeDecodeError:
        raise InputError(f"{path} is not UTF-8 text. {mend}") from None
    # Without strict, an unclosed quote would swallow the rows after it.
    reader = csv.reader(io.StringIO(text, newline=""), strict=True)
    try:
        return Sheet("", list(map(tuple, reader)))
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: {error}. {mend}") from None
