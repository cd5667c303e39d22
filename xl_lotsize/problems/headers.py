"""What a label means. Every model's names count, because the sheet itself names the model."""

import difflib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

from xl_lotsize.catalog import MODELS
from xl_lotsize.catalog.declaration import Kind, Model, Setting
from xl_lotsize.catalog.vocabulary import READER_SETTINGS
from xl_lotsize.errors import InputError
from xl_lotsize.problems.cells import Cell, show
from xl_lotsize.problems.grid import Region
from xl_lotsize.problems.settings import to_name

ITEM, PERIOD, DEMAND = "item", "period", "demand"
ROLES = (ITEM, PERIOD, DEMAND)
#: Of several period columns, the one that comes first here is used.
_PERIOD_NAMES = ("date", "period", "day", "week", "month")


def settings_of(model: Model) -> dict[str, Setting]:
    """Return all that a sheet or a flag may give a model, in any form of its table."""
    return (model.builder.settings if model.builder else {}) | model.settings


def _declared() -> list[tuple[str, Setting]]:
    """Return the settings of all models, less those that are always the table itself."""
    return [
        (name, setting)
        for model in MODELS.values()
        for name, setting in settings_of(model).items()
        if setting is not model.arguments[0]
    ]


def holds_words(name: str) -> bool:
    return any(known == name and setting.kind is Kind.WORDS for known, setting in _declared())


@cache
def _labels() -> dict[str, str]:
    settings = [name for name, _ in _declared()]
    settings += [setting.name for setting in READER_SETTINGS]
    firsts = (model.arguments[0] for model in MODELS.values())
    demand = [first.name for first in firsts if first.kind in (Kind.SERIES, Kind.SAMPLE)]
    return {
        **{name: name for name in settings},
        **dict.fromkeys((*demand, "mean", "demand", "sales", "quantity"), DEMAND),
        **dict.fromkeys(_PERIOD_NAMES, PERIOD),
        **dict.fromkeys(("item", "sku"), ITEM),
    }


def label_of(cell: Cell) -> str | None:
    """Return the role or the setting that a cell names.

    >>> label_of("Lead time"), label_of("MEAN"), label_of("Colour")
    ('lead_time', 'demand', None)
    """
    return _labels().get(to_name(cell).rstrip(":")) if isinstance(cell, str) else None


def is_setting(cell: Cell) -> bool:
    return label_of(cell) not in (None, *ROLES)


def misspelt_setting(cell: Cell) -> str | None:
    """Return the setting that an unknown label nearly spells."""
    if not isinstance(cell, str) or label_of(cell):
        return None
    names = [name for name, label in _labels().items() if label not in ROLES]
    return next(iter(difflib.get_close_matches(to_name(cell), names, n=1, cutoff=0.8)), None)


@dataclass(frozen=True)
class Headers:
    """A table's columns, by what their headings say."""

    roles: Mapping[str, int]
    settings: Mapping[str, int]


def read_headers(table: Region) -> Headers:
    """Return the labelled columns, refusing two that mean the same."""
    found: dict[str, int] = {}
    periods = []
    for column in table.columns:
        heading = table.heading(column)
        label = label_of(heading)
        if label == PERIOD:
            periods.append((_PERIOD_NAMES.index(to_name(str(heading)).rstrip(":")), column))
        elif label and found.setdefault(label, column) != column:
            raise InputError(
                f"{table.heading_address(column)}: {show(heading)} is a second {label} column, "
                f"after {table.heading_address(found[label])}. Rename or delete one."
            )
    if periods:
        found[PERIOD] = min(periods)[1]
    roles = {role: found.pop(role) for role in ROLES if role in found}
    return Headers(roles, found)
