"""A table as CSV. Each distinct value is formatted once, since that is where the time goes."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xl_lotsize.arrays import Table
from xl_lotsize.reports.fields import is_empty

CHUNK_ROWS = 50_000

_FORMULA = re.compile(r"\s*[=+\-@]")
_SIGNED_NUMBER = re.compile(r"[+-]\d+(\.\d+)?")
# Excel splits on semicolons where the comma is the decimal mark.
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')


def csv_chunks(items: Sequence[str], table: Table) -> Iterator[str]:
    """Yield the header and then blocks of rows, with each item by its name."""
    names = np.array([_label(item) for item in items], dtype=object)
    yield ",".join(table) + "\n"
    for start in range(0, len(table["item"]), CHUNK_ROWS):
        part = slice(start, start + CHUNK_ROWS)
        columns = [
            names[values[part]].tolist() if name == "item" else _texts(values[part])
            for name, values in table.items()
        ]
        yield "\n".join(map(",".join, zip(*columns, strict=True))) + "\n"


def _texts(values: NDArray[Any]) -> list[str]:
    if values.dtype.kind not in "biuf":
        labels = values.tolist()
        known = {label: _label(label) for label in set(labels)}
        return list(map(known.__getitem__, labels))
    distinct, positions = np.unique(values.astype(float), return_inverse=True)
    finite = np.isfinite(distinct)
    whole = (distinct == np.round(distinct)) & (np.abs(distinct) < 1e15)
    texts = np.full(len(distinct), "", dtype=object)
    texts[whole] = list(map(str, distinct[whole].astype(np.int64).tolist()))
    texts[finite & ~whole] = list(map(repr, distinct[finite & ~whole].tolist()))
    return texts[positions].tolist()


def _label(value: object) -> str:
    if is_empty(value):
        return ""
    text = str(value)
    if isinstance(value, str) and _FORMULA.match(text) and not _SIGNED_NUMBER.fullmatch(text):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
