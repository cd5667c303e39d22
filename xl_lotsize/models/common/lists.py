"""Arguments that are plain lists or blocks of numbers, and not by item and period."""

from typing import Any

import numpy as np

from xl_lotsize.arrays import Floats
from xl_lotsize.errors import Fault, InputError, refuse
from xl_lotsize.models.common.checks import LARGEST, TOO_LARGE, to_array


def check_numbers(name: str, value: Any, *, signed: bool = False) -> Floats:
    """Return a number, a list or rows of numbers, refusing the first that is out of range."""
    values = to_array(name, value)
    if values.ndim > 2:
        raise refuse(name, "has more than two axes. Give a list of numbers, or rows of them.")
    if not values.size:
        raise refuse(name, "is empty. Give at least one number.")
    for sound, mend in (
        (np.isfinite(values), "Give a number."),
        (abs(values) <= LARGEST, TOO_LARGE),
        ((values >= 0) | signed, "Give a number of 0 or more."),
    ):
        if not sound.all():
            at = np.argwhere(~sound)[0].tolist()
            row, column = (*at, None, None)[:2]
            text = f"is {values[tuple(at)]:.10g}. {mend}".replace("is nan.", "is NaN.")
            raise InputError.of(Fault(name, text, row=row, column=column))
    return values
