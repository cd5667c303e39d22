"""Calling a model and its outputs, each with its own share of the settings."""

from collections.abc import Mapping
from typing import Any

from xl_lotsize.arrays import Table
from xl_lotsize.catalog.declaration import Model, Output


def call_model(model: Model, values: Mapping[str, Any]) -> Any:
    return model.function(**{name: values[name] for name in model.parameters if name in values})


def build_output(output: Output, result: Any, values: Mapping[str, Any]) -> Table:
    """Return a further table for one item's result."""
    names = (setting.name for setting in output.settings)
    return output.build(result, **{name: values[name] for name in names if name in values})
