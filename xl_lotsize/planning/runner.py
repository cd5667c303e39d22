"""Planning every item of a problem, a chunk at a time, and setting aside those that are refused."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from xl_lotsize.arrays import Ints, Table
from xl_lotsize.catalog.declaration import Output
from xl_lotsize.errors import InputError
from xl_lotsize.planning.calls import build_output, call_model
from xl_lotsize.planning.history import Forecasts, forecast_items
from xl_lotsize.planning.joint import plan_jointly
from xl_lotsize.planning.outcome import Outcome
from xl_lotsize.planning.tables import join, label_periods, plan_table, summary_table
from xl_lotsize.problems.problem import Batch, Note, Problem

_CELLS_IN_A_CHUNK = 60_000


@dataclass
class _Results:
    plans: list[Table] = field(default_factory=list)
    summaries: list[Table] = field(default_factory=list)
    outputs: dict[str, list[Table]] = field(default_factory=dict)
    warnings: list[Note] = field(default_factory=list)
    refused: list[Note] = field(default_factory=list)


def plan_problem(
    problem: Problem,
    outputs: Sequence[Output] = (),
    progress: Callable[[int, int], None] | None = None,
) -> Outcome:
    """Plan all that can be planned, or raise InputError if nothing can.

    `progress` is told, now and then, how many items are done and how many there are.
    """
    if problem.model.joint:
        return plan_jointly(problem)
    results = _Results(warnings=list(problem.warnings), refused=list(problem.refused))
    forecasts = None
    if problem.history and problem.batches:
        forecasts = forecast_items(problem, problem.history)
        results.warnings += forecasts.warnings
    done, total = 0, sum(len(batch.items) for batch in problem.batches)
    slow = any(not output.always for output in outputs)
    outputs = [output for output in problem.model.outputs if output.always or output in outputs]
    for chunk in _chunks(problem, slow=slow):
        _plan_chunk(problem, chunk, forecasts, outputs, results)
        done += len(chunk.items)
        if progress:
            progress(done, total)

    position = {item: at for at, item in enumerate(problem.items)}
    for notes in (results.warnings, results.refused):
        notes.sort(key=lambda note: -1 if note.item is None else position.get(note.item, -1))
    if not results.plans:
        raise _nothing_planned(results.refused)
    return Outcome(
        problem,
        join(results.plans),
        join(results.summaries),
        {name: join(tables) for name, tables in results.outputs.items()},
        results.warnings,
        results.refused,
        forecasts,
    )


def _chunks(problem: Problem, *, slow: bool) -> Iterator[Batch]:
    for batch in problem.batches:
        if not problem.model.batched or batch.shared.get("method", "auto") != "auto":
            size = 1
        else:
            size = max(1, _CELLS_IN_A_CHUNK // len(batch.periods) // (50 if slow else 1))
        for start in range(0, len(batch.items), size):
            yield _take(batch, slice(start, start + size))


def _take(batch: Batch, which: Ints | slice) -> Batch:
    rows = {name: values[which] for name, values in batch.rows.items()}
    return replace(batch, items=batch.items[which], rows=rows)


def _plan_chunk(
    problem: Problem,
    chunk: Batch,
    forecasts: Forecasts | None,
    outputs: Sequence[Output],
    results: _Results,
) -> None:
    model = problem.model
    while len(chunk.items):
        values: dict[str, Any] = {**chunk.shared, **chunk.rows}
        if not model.batched:
            values |= {name: rows[0] for name, rows in chunk.rows.items()}
        if forecasts:
            values[model.arguments[0].name] = forecasts.of(chunk.items, values)
            values["horizon"] = len(chunk.periods)
        try:
            result = call_model(model, values)
            further = [
                (
                    output.name,
                    item,
                    build_output(output, result[row] if model.batched else result, values),
                )
                for row, item in enumerate(chunk.items.tolist())
                for output in outputs
            ]
        except InputError as error:
            chunk = _set_aside(problem, chunk, error, results.refused)
            continue
        results.plans.append(plan_table(model, result, chunk))
        results.summaries.append(summary_table(model, result, chunk))
        for name, item, table in further:
            table = {"item": np.full(len(next(iter(table.values()))), item), **table}
            results.outputs.setdefault(name, []).append(label_periods(table, chunk.periods))
        warnings = result.warnings if model.batched else [result.warnings]
        for item, texts in zip(chunk.items.tolist(), warnings, strict=True):
            results.warnings += [Note(text, problem.items[item]) for text in texts]
        return


def _set_aside(problem: Problem, chunk: Batch, error: InputError, refused: list[Note]) -> Batch:
    """Note each item at fault, with its cell, and return the others."""
    if not error.faults:
        raise error
    rows = range(len(chunk.items))
    faults = {row: f for f in error.faults for row in (rows if f.item is None else [f.item])}
    for row, fault in faults.items():
        item = int(chunk.items[row])
        cell = problem.locate(replace(fault, item=item))
        refused.append(Note(replace(fault, item=None).describe(cell), problem.items[item]))
    return _take(chunk, np.array([row for row in rows if row not in faults], np.intp))


def _nothing_planned(refused: Sequence[Note]) -> InputError:
    texts = list(dict.fromkeys(note.text for note in refused))
    if len(texts) == 1:
        return InputError(texts[0])
    lines = [f"{note.item}: {note.text}" for note in refused[:10]]
    more = [f"… and {len(refused) - 10:,} more."] if len(refused) > 10 else []
    return InputError("\n".join(["No item can be planned.", *lines, *more]))
