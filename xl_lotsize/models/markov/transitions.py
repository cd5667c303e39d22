"""The table of observed moves between states of demand, checked and split by period."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from xl_lotsize.arrays import Floats, Ints, Table
from xl_lotsize.errors import refuse
from xl_lotsize.models.common.rows import Layout, Rows, check_table, require

LAYOUT = Layout(
    ("decision", "from", "to", "customers", "demand", "stock"),
    optional=("period",),
    labels=("decision", "from", "to"),
)
#: Results hold every transition of every period, and have to fit on a sheet.
MAX_TRANSITIONS = 500_000
_NAME = "transitions"


class Transitions(NamedTuple):
    """Arrays with a value for each row. States and decisions are positions in their labels."""

    states: NDArray[Any]
    decisions: NDArray[Any]
    decision: Ints
    start: Ints
    end: Ints
    chance: Floats
    demand: Floats
    stock: Floats
    by_period: list[Ints]  # the rows that hold in each period
    unused: int  # rows for periods past the horizon


def check_transitions(rows: Rows, periods: int) -> Transitions:
    """Return the transitions, with customers turned into chances by the paper's (5)."""
    table = check_table(_NAME, rows, LAYOUT)
    count = len(table["from"])
    size = count if "period" in table else count * periods
    if size > MAX_TRANSITIONS:
        text = f"has {size:,} rows over all periods, and the limit is {MAX_TRANSITIONS:,}."
        raise refuse(_NAME, f"{text} Plan fewer periods, or merge states.")
    period = table.get("period", np.ones(count))
    require(_NAME, "period", period, (period >= 1) & (period % 1 == 0), "Number periods from 1.")

    states, decisions = _positions(table["from"]), _positions(table["decision"])
    decision = np.array([decisions[label] for label in table["decision"]])
    start = np.array([states[label] for label in table["from"]])
    end = np.array([states.get(label, -1) for label in table["to"]])
    require(_NAME, "to", table["to"], end >= 0, "No row leads from that state. Add its rows.")

    choice = _groups(period, decision, start)
    first = np.zeros(count, bool)
    first[np.unique(_groups(choice, end), return_index=True)[1]] = True
    mend = "An earlier row has the same decision, from and to. Keep one of them."
    require(_NAME, "to", table["to"], first, mend)
    customers = table["customers"]
    total = np.bincount(choice, customers)[choice]
    mend = "This decision has no customers from this state. Give it some, or take its rows out."
    require(_NAME, "customers", customers, total > 0, mend)

    return Transitions(
        states=np.array(list(states), object),
        decisions=np.array(list(decisions), object),
        decision=decision,
        start=start,
        end=end,
        chance=customers / total,
        demand=table["demand"],
        stock=table["stock"],
        by_period=_split(table, start, end, periods),
        unused=int((period > periods).sum()),
    )


def _positions(labels: NDArray[Any]) -> dict[Any, int]:
    return {label: at for at, label in enumerate(dict.fromkeys(labels))}


def _groups(*keys: NDArray[Any]) -> Ints:
    """Return a number for each row, shared by the rows whose keys are all equal."""
    return np.unique(np.column_stack(keys), axis=0, return_inverse=True)[1].ravel()


def _split(table: Table, start: Ints, end: Ints, periods: int) -> list[Ints]:
    if "period" not in table:
        return [np.arange(len(start))] * periods
    by_period = [np.flatnonzero(table["period"] == period + 1) for period in range(periods)]
    leads_on = np.ones(len(start), bool)
    for period, rows in enumerate(by_period):
        if not rows.size:
            raise refuse(_NAME, f"has no rows for period {period + 1}. Add them, or lower periods.")
        if period:
            before = by_period[period - 1]
            leads_on[before] = np.isin(end[before], start[rows])
    mend = "No row of the next period leads from that state. Add its rows."
    require(_NAME, "to", table["to"], leads_on, mend)
    return by_period
