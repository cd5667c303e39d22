"""Items into batches that one call of the model can take."""

from typing import Any

import numpy as np

from xl_lotsize.arrays import Floats, Ints
from xl_lotsize.catalog.declaration import Kind, Model
from xl_lotsize.errors import InputError
from xl_lotsize.problems.fields import Field, Findings, distinct
from xl_lotsize.problems.given import flag_of
from xl_lotsize.problems.layers import RIVALS, Layers, Shared
from xl_lotsize.problems.problem import Batch
from xl_lotsize.problems.series import Span, Timeline
from xl_lotsize.problems.shapes import Entries

_TWO_READINGS = (
    "The demand has no sd or cv. If it is a forecast, add an sd column or give its error as a "
    "share, such as --cv 0.3. If it is past sales, add --history --horizon 12. In a settings "
    "block, the same names are cv, history and horizon."
)


def check_required(
    model: Model, layers: Layers, entries: Entries, history: bool, findings: Findings
) -> None:
    """Refuse the items that lack a setting, or the whole problem if no source gives it."""
    either = [setting.name for setting in model.arguments if setting.name in RIVALS]
    for name in dict.fromkeys((*either, *model.required)):
        if name == model.arguments[0].name or (history and name == "sd"):
            continue
        names = [n for n in (name, RIVALS.get(name, "")) if n in model.settings]
        lacking = ~np.any([layers.given(n) for n in names], axis=0)
        if name == "sd":
            lacking &= layers.choices("distribution") != "poisson"
        unrefused = [i for i in np.flatnonzero(lacking).tolist() if i not in findings.refused]
        mend = f"{flag_of(name)} VALUE, or type {name} and its value side by side in the settings"
        mend += f" ({names[1]} will also do)." if names[1:] else "."
        if lacking.all() and unrefused:
            raise InputError(_TWO_READINGS if name == "sd" else f"{name} is missing. Add {mend}")
        first_records = np.unique(entries.owners, return_index=True)[1] if unrefused else ()
        for item in unrefused:
            cell = entries.table.address(first_records[item], entries.table.columns[0])
            text = f"{name} is missing for this item. Fill it in, or for all such items add {mend}"
            findings.refuse(item, f"{cell}: {text}")


def make_batches(
    model: Model, layers: Layers, timeline: Timeline, findings: Findings
) -> list[Batch]:
    """Return the items that are not refused, grouped by periods, sources and choices."""
    items = np.delete(np.arange(layers.count), list(findings.refused))
    if not items.size:
        return []
    names = [name for name in layers.winners if name in model.settings]
    keys = [timeline.span_of]
    for name in names:
        keys.append(layers.winners[name])
        if any(isinstance(s, Field) and s.choices for s, _ in layers.sources(name)):
            keys.append(distinct(layers.choices(name), str)[1])
    table = np.array(keys)[:, items]
    order = np.lexsort(table)
    groups = np.split(items[order], np.flatnonzero(np.diff(table[:, order]).any(axis=0)) + 1)
    return [
        _batch(model, layers, names, group, timeline.spans[timeline.span_of[group[0]]])
        for group in sorted(groups, key=lambda group: group[0])
    ]


def _batch(model: Model, layers: Layers, names: list[str], items: Ints, span: Span) -> Batch:
    shared: dict[str, Any] = {}
    rows: dict[str, Floats] = {}
    if span.calendar.per_year and "periods_per_year" in model.settings:
        shared["periods_per_year"] = span.calendar.per_year
    for name in names:
        source = layers.source(name, items[0])
        if isinstance(source, Shared):
            shared[name] = source.value
        elif source and source.choices:
            shared[name] = source.choices[int(source.values[source.starts[items[0]]])]
        elif source:
            values = source.rows(items)
            rows[name] = values[:, 0] if model.settings[name].kind is Kind.PER_ITEM else values
    return Batch(items, span.periods, shared, rows)
