"""The shapes of data that pass between layers."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.intp]
Bools: TypeAlias = NDArray[np.bool_]

#: One value, one per period, or a row of those per item.
PerPeriod: TypeAlias = float | Sequence[float] | Sequence[Sequence[float]] | NDArray[Any]
#: One value, or one per item.
PerItem: TypeAlias = float | Sequence[float] | NDArray[Any]
#: Columns of one length, by name. NaN is an empty cell.
Table: TypeAlias = dict[str, NDArray[Any]]


def running_total(values: Floats) -> Floats:
    """Return each row's sum before each column, and then its whole sum.

    Columns are contiguous, because the searches step through periods and work across items.

    >>> running_total(np.array([[1.0, 2.0]]))
    array([[0., 1., 3.]])
    """
    total = np.zeros((len(values), values.shape[1] + 1), order="F")
    np.cumsum(values, axis=1, out=total[:, 1:])
    return total
