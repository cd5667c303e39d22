"""Which results show as an empty cell. It stands alone, so that a CSV loads no page layout."""

import math


def is_empty(value: object) -> bool:
    return value is None or (isinstance(value, float) and not math.isfinite(value))
