"""What a planner should know about an item's lead time and open orders, whatever the model."""

import numpy as np

from xl_lotsize.arrays import Floats
from xl_lotsize.models.stock.problem import StockProblem


def rounding_warnings(problem: StockProblem) -> list[tuple[str, ...]]:
    """Return, for each item, a warning if its lead time was rounded."""
    warnings: list[tuple[str, ...]] = [()] * len(problem)
    for item in np.flatnonzero(problem.lead_time - problem.exact_lead_time > 1e-9):
        exact = problem.exact_lead_time[item]
        warnings[item] = (f"lead_time {exact:g} is rounded up to {problem.lead_time[item]}.",)
    return warnings


def supply_warnings(problem: StockProblem, expedite: Floats) -> list[tuple[str, ...]]:
    """Return each item's warnings. `expedite` is what it lacks before a new order can arrive."""
    warnings = rounding_warnings(problem)
    lead_time, late = problem.lead_time, problem.late_receipts
    for item in np.flatnonzero(lead_time >= problem.periods):
        text = f"No order can arrive in time: lead_time is {lead_time[item]}."
        warnings[item] += (f"{text} Plan more periods than that.",)
    for item in np.flatnonzero(expedite):
        text = f"Stock is {np.ceil(expedite[item] - 1e-9):,.0f} short"
        warnings[item] += (f"{text} before a new order can arrive. Expedite if you can.",)
    for item in np.flatnonzero(late):
        text = f"Receipts of {late[item]:,.10g} are due after the last period"
        warnings[item] += (f"{text}, so they count in the position but serve no demand.",)
    return warnings
