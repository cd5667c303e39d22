"""When to order and how much under uncertain demand.

The names in `__all__` are the public API. Everything else is internal and may change.
"""

from xl_lotsize.errors import InputError
from xl_lotsize.evaluation.simulation import Simulation, simulate
from xl_lotsize.models.alpha import service_level_plan
from xl_lotsize.models.plan import Plan
from xl_lotsize.models.profit import ProfitPlan, target_profit_plan
from xl_lotsize.models.ww import wagner_whitin

__all__ = [
    "InputError",
    "Plan",
    "ProfitPlan",
    "Simulation",
    "service_level_plan",
    "simulate",
    "target_profit_plan",
    "wagner_whitin",
]
