"""Which cells of the example workbooks hang on NumPy's random streams, which it may change."""

import math
import re

import numpy as np

#: The sum of the draws below, on the NumPy that generated workbooks/.
RECORDED = 1021.260213
_SIMULATED = re.compile(
    r"(\w+\.xlsx: the value of (Simulation|Compare)|rop\.xlsx: the \w+ of .+?)!"
)


def streams_changed() -> bool:
    rng = np.random.default_rng(0)
    draws = (
        rng.normal(size=99),
        rng.gamma(0.5, size=99),
        rng.gamma(5, size=99),
        rng.random(99),
        rng.choice(9, 99),
    )
    return not math.isclose(np.sum(draws), RECORDED, abs_tol=1e-5)


def is_simulated(difference: str) -> bool:
    return bool(_SIMULATED.match(difference))
