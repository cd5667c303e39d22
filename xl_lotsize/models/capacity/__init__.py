"""Many items that share one capacity, each at its own service level."""

from xl_lotsize.models.capacity.planning import CapacityPlan, capacity_plan, load_table

__all__ = ["CapacityPlan", "capacity_plan", "load_table"]
