"""The results of a whole problem, as tables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from xl_lotsize.arrays import Table
from xl_lotsize.problems.problem import Note, Problem


@dataclass(frozen=True)
class Outcome:
    """What planning a problem gave.

    Every table starts with `item`, a position in `problem.items`, and is sorted by it. A `period`
    column holds the user's own periods (objects; None where a row has none).
    """

    problem: Problem
    plan: Table  # the model's columns, then its details
    summary: Table  # a row for each planned item
    outputs: Mapping[str, Table]  # the further outputs that were asked for
    warnings: Sequence[Note]  # the reader's and the model's
    refused: Sequence[Note]  # likewise, in the items' order
