"""One cell to one number."""

import math
import re
from decimal import Decimal

from xl_lotsize.problems.cells import Cell

_NUMBER = re.compile(r"([+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]{1,3})?)\s*(%?)")


def to_number(cell: Cell) -> float | None:
    """Return the finite number that a cell holds, or None if it holds anything else.

    >>> to_number(" 95% "), to_number("#N/A"), to_number(True)
    (0.95, None, None)
    """
    if isinstance(cell, str):
        match = _NUMBER.fullmatch(cell.strip())
        if not match:
            return None
        number = float(Decimal(match[1]) / 100 if match[2] else match[1])
    elif isinstance(cell, int | float | Decimal) and not isinstance(cell, bool):
        number = float(cell)
    else:
        return None
    return number if math.isfinite(number) else None
