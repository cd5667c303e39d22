"""Cells to numbers, one at a time or by the block."""

import math
import re
from decimal import Decimal
from functools import cache

import numpy as np

from xl_lotsize.arrays import Bools, Floats
from xl_lotsize.problems.cells import Cell, Cells, is_blank

_NUMBER = re.compile(r"([+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]{1,3})?)\s*(%?)")
# Small enough that one odd cell sends few others down the slow path.
_CHUNK = 2048


def to_number(cell: Cell) -> float | None:
    """Return the finite number that a cell holds, or None if it holds anything else.

    >>> to_number(" 95% "), to_number("#N/A"), to_number(True)
    (0.95, None, None)
    """
    if isinstance(cell, float):
        number = cell
    elif isinstance(cell, str):
        match = _NUMBER.fullmatch(cell.strip())
        if not match:
            return None
        number = float(Decimal(match[1]) / 100 if match[2] else match[1])
    elif isinstance(cell, int | Decimal) and not isinstance(cell, bool):
        number = float(cell)
    else:
        return None
    return number if math.isfinite(number) else None


def to_numbers(cells: Cells) -> tuple[Floats, Bools]:
    """Return a block's numbers, NaN where there is none, and which cells are bad, not blank."""
    flat = cells.ravel()
    numbers = np.empty(flat.size)
    bad = np.zeros(flat.size, dtype=bool)
    from_text = cache(to_number)
    for start in range(0, flat.size, _CHUNK):
        part = slice(start, start + _CHUNK)
        plain = _plain_numbers(flat[part])
        if plain is not None:
            numbers[part] = plain
            continue
        found = [from_text(c) if isinstance(c, str) else to_number(c) for c in flat[part]]
        numbers[part] = np.array(found, dtype=float)
        for at in start + np.flatnonzero(np.isnan(numbers[part])):
            bad[at] = not is_blank(flat[at])
    return numbers.reshape(cells.shape), bad.reshape(cells.shape)


def _plain_numbers(cells: Cells) -> Floats | None:
    """Convert in one step, or return None if any cell needs a closer look."""
    filled = np.not_equal(cells, np.array(None)) & (cells != "")
    values = cells[filled].tolist()
    types = set(map(type, values))
    if types == {str}:
        # float() also takes "1_000" and the digits of other scripts.
        text = "".join(values)
        if "_" in text or not text.isascii():
            return None
    elif not types <= {int, float}:
        return None
    numbers = np.full(len(cells), np.nan)
    try:
        numbers[filled] = np.fromiter(map(float, values), float, len(values))
    except ValueError:
        return None
    return numbers if np.isfinite(numbers[filled]).all() else None
