"""What the flags and the settings blocks ask for: the model, the reading and shared values."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from xl_lotsize.catalog import MODELS
from xl_lotsize.catalog.declaration import Model, Setting
from xl_lotsize.catalog.vocabulary import (
    HISTORY,
    HORIZON,
    MODEL,
    PERIODS_PER_YEAR,
    READER_SETTINGS,
)
from xl_lotsize.errors import InputError
from xl_lotsize.problems.given import Given
from xl_lotsize.problems.layers import Shared
from xl_lotsize.problems.series import MAX_PERIODS
from xl_lotsize.problems.settings import suggest, to_name

DEFAULT_MODEL = "alpha"
_FROM_HISTORY = ("sd", "cv")


@dataclass(frozen=True)
class Request:
    model: Model
    horizon: int | None  # None unless the numbers are a history
    takes: Mapping[str, Setting]  # the settings that may be given, apart from the demand
    layers: Sequence[Mapping[str, Shared]]
    summary: Mapping[str, tuple[Any, str]]  # of the reader's own settings


def read_request(sources: Sequence[Mapping[str, Given]], sheet_name: str) -> Request:
    """Return the request that sources make, given most specific first."""
    summary: dict[str, tuple[Any, str]] = {"model": (DEFAULT_MODEL, "default")}
    if to_name(sheet_name) == "history":
        summary["history"] = True, "the sheet's name"
    for setting in (replace(MODEL, choices=tuple(MODELS)), HISTORY, HORIZON):
        if given := next((s[setting.name] for s in sources if setting.name in s), None):
            summary[setting.name] = given.read(setting), given.address(0)
    model = MODELS[summary["model"][0]]
    horizon = _horizon(summary)
    takes = dict(model.settings)
    del takes[model.arguments[0].name]
    if horizon:
        takes = {name: setting for name, setting in takes.items() if name not in _FROM_HISTORY}
        takes.setdefault(PERIODS_PER_YEAR.name, PERIODS_PER_YEAR)
    layers = [_read_layer(source, model, takes) for source in sources]
    return Request(model, horizon, takes, layers, summary)


def _horizon(summary: Mapping[str, tuple[Any, str]]) -> int | None:
    history = summary.get("history", (False, ""))[0]
    horizon, where = summary.get("horizon", (None, ""))
    if horizon is None:
        if history:
            raise InputError(
                "horizon is missing: a history needs the number of periods to plan. "
                "Add --horizon 12, or type horizon and its value side by side in the settings."
            )
        return None
    if not history:
        raise InputError(
            f"{where}: horizon is only for a history. If the numbers are past sales, add "
            "--history or set history to TRUE; if they are a forecast, remove horizon."
        )
    if not 1 <= horizon <= MAX_PERIODS:
        raise InputError(f"{where}: horizon is {horizon}. Give 1 to {MAX_PERIODS:,} periods.")
    return horizon


def _read_layer(
    source: Mapping[str, Given], model: Model, takes: Mapping[str, Setting]
) -> dict[str, Shared]:
    layer = {}
    for name, given in source.items():
        if name in takes:
            layer[name] = Shared(given.read(takes[name]), given.address)
        elif all(name != setting.name for setting in READER_SETTINGS):
            if name == model.arguments[0].name:
                reason = "comes from the table. Remove it here."
            elif name in model.settings:
                reason = "is worked out from the history. Remove it."
            else:
                reason = f"is not a setting of the {model.name} model. {suggest(name, takes)}"
            raise InputError(f"{given.address(0)}: {name} {reason}")
    return layer
