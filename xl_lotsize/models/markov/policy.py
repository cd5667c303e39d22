"""What to decide in each period and state, where demand moves between states as a Markov chain."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xl_lotsize.arrays import Bools, Floats, Ints, PerPeriod, Table
from xl_lotsize.models.common.checks import MAX_PERIODS, Grid, flag, whole
from xl_lotsize.models.common.result import Result
from xl_lotsize.models.common.rows import Rows
from xl_lotsize.models.markov.transitions import Transitions, check_transitions

# Values that differ by less than this share of their terms differ only by rounding.
_TIE = 1e-12


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MarkovPolicy(Result):
    """The best decision in each period and state, and the tables that lead to it."""

    _headline = ("period", "state", "decision", "profit")

    lowest_profit: float
    highest_profit: float

    period: Ints
    state: NDArray[Any]
    decision: NDArray[Any]
    profit: Floats

    chances: Table
    profits: Table
    values: Table


def markov_policy(
    transitions: Rows,
    *,
    price: PerPeriod,
    unit_cost: PerPeriod = 0,
    holding_cost: PerPeriod,
    shortage_cost: PerPeriod,
    periods: int,
    as_published: bool = False,
) -> MarkovPolicy:
    """Return the decisions with the most expected profit from each period to the end.

    `transitions` has the columns decision, from, to, customers, demand and stock, and may have
    period. A transition's chance is its share of the customers of its decision and state. It earns

        price * demand - (unit_cost + holding_cost + shortage_cost) * (demand - stock)

    where demand exceeds stock, and else price * demand - holding_cost * stock. A tie goes to
    decision 0, or else to the first listed. `as_published` rounds chances to two decimals.

    >>> rows = [["make", "calm", "calm", 1, 10, 12], ["wait", "calm", "calm", 1, 10, 4]]
    >>> policy = markov_policy(
    ...     rows, price=2, unit_cost=1, holding_cost=0.5, shortage_cost=1, periods=2
    ... )
    >>> policy.decision.tolist(), policy.profit.tolist()
    (['make', 'make'], [28.0, 14.0])
    """
    periods = whole("periods", periods, 1, MAX_PERIODS)
    moves = check_transitions(transitions, periods)
    grid = Grid("the horizon", np.zeros(periods))
    given = {
        "price": price,
        "unit_cost": unit_cost,
        "holding_cost": holding_cost,
        "shortage_cost": shortage_cost,
    }
    selling, unit, holding, shortage = (
        grid.full(grid.per_period(name, value))[0] for name, value in given.items()
    )
    if flag("as_published", as_published):
        # Halves go up, as they do by hand.
        moves = moves._replace(chance=np.floor(moves.chance * 100 + 0.5 + 1e-9) / 100)

    earned = []
    for at, rows in enumerate(moves.by_period):
        demand, stock = moves.demand[rows], moves.stock[rows]
        short = (unit[at] + holding[at] + shortage[at]) * (demand - stock)
        earned.append(selling[at] * demand - np.where(demand > stock, short, holding[at] * stock))
    values = _decision_values(moves, earned)
    return _build_policy(moves, earned, values, _warnings(moves, selling <= unit))


def _decision_values(moves: Transitions, earned: list[Floats]) -> Table:
    """Return the value of each period, state and decision, by the paper's recursion (1)."""
    is_zero = np.array([label in (0, "0") for label in moves.decisions])
    ahead = np.zeros(len(moves.states))
    tables = []
    for at, rows in reversed(list(enumerate(moves.by_period))):
        keys = moves.start[rows] * len(is_zero) + moves.decision[rows]
        pairs, pair = np.unique(keys, return_inverse=True)
        state, decision = np.divmod(pairs, len(is_zero))
        terms = moves.chance[rows] * (earned[at] + ahead[moves.end[rows]])
        value, size = np.bincount(pair, terms), np.bincount(pair, abs(terms))

        ahead = np.full(len(moves.states), -np.inf)
        np.maximum.at(ahead, state, value)
        beaten = value < ahead[state] - _TIE * size
        ranked = np.lexsort((decision, ~is_zero[decision], beaten, state))
        best = np.zeros(len(pairs), np.intp)
        best[ranked[np.unique(state, return_index=True)[1]]] = 1
        labels = moves.states[state], moves.decisions[decision]
        tables.append((np.full(len(pairs), at + 1), *labels, value, best))
    columns = map(np.concatenate, zip(*reversed(tables), strict=True))
    return dict(zip(("period", "state", "decision", "value", "best"), columns, strict=True))


def _build_policy(
    moves: Transitions, earned: list[Floats], values: Table, warnings: tuple[str, ...]
) -> MarkovPolicy:
    rows = np.concatenate(moves.by_period)
    keys = {
        "period": np.repeat(np.arange(1, len(earned) + 1), list(map(len, earned))),
        "decision": moves.decisions[moves.decision[rows]],
        "from": moves.states[moves.start[rows]],
        "to": moves.states[moves.end[rows]],
    }
    chances = keys | {"chance": moves.chance[rows]}
    profits = keys | {"profit": np.concatenate(earned)}
    for table in (chances, profits, values):
        for column in table.values():
            column.flags.writeable = False
    best = values["best"] == 1
    now = values["value"][best & (values["period"] == 1)]
    return MarkovPolicy(
        lowest_profit=float(now.min()),
        highest_profit=float(now.max()),
        period=values["period"][best],
        state=values["state"][best],
        decision=values["decision"][best],
        profit=values["value"][best],
        chances=chances,
        profits=profits,
        values=values,
        warnings=warnings,
    )


def _warnings(moves: Transitions, no_margin: Bools) -> tuple[str, ...]:
    warnings = []
    if no_margin.any():
        text = f"price is not above unit_cost in period {no_margin.argmax() + 1}"
        warnings.append(f"{text}, so a unit made for sale earns nothing. Check both.")
    if moves.unused:
        text = f"{moves.unused:,} rows of transitions are for later periods and are not used."
        warnings.append(f"{text} Raise periods to plan them.")
    return tuple(warnings)
