"""A worksheet formula, from the cells that a host hands over to the cells that it gets back."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, TypeAlias

from xl_lotsize.arrays import Table
from xl_lotsize.catalog.declaration import Kind, Model, Setting
from xl_lotsize.errors import InputError, refuse
from xl_lotsize.planning.calls import build_output, call_model
from xl_lotsize.planning.memory import Memory
from xl_lotsize.problems.arguments import Block, name_values, read_arguments, read_block, to_block

Value: TypeAlias = float | int | str
Answer: TypeAlias = Value | list[list[Value]]

ERROR = "#VALUE!"
#: Excel is frozen while a formula runs, so a solver gets less time than elsewhere.
TIME_LIMIT = 10
SOLVED = Memory()
_LONGEST_TEXT = 255


def evaluate(model: Model, arguments: Sequence[Any], options: Sequence[Any]) -> Answer:
    """Return the output that the options ask for, or `[["#VALUE!", message]]` for bad input."""
    output = "plan"
    try:
        pairs = list(name_values(options))
        output = _output(model, [block for name, block in pairs if name == "output"])
        values = read_arguments(model, arguments, [pair for pair in pairs if pair[0] != "output"])
        solve = partial(call_model, model, {"time_limit": TIME_LIMIT} | values)
        result = SOLVED.recall(model.name, values, solve)
        first = to_block(arguments[0])
        line = model.arguments[0].kind not in (Kind.BLOCK, Kind.TABLE)
        across = line and len(first) == 1 < len(first[0])
        return _select(model, result, output, values, across=across)
    except InputError as error:
        message = _shorten(str(error))
        return message if output == "message" else [[ERROR, message]]


def _output(model: Model, blocks: Sequence[Block]) -> str:
    if len(blocks) > 1:
        raise refuse("output", "is given twice. Take one out.")
    tables = ("plan", "summary") if model.summary else ("plan",)
    whole = (*tables, "message", *(output.name for output in model.outputs))
    parts = (column.name for column in (*model.summary, *model.columns, *model.details))
    setting = Setting("output", Kind.CHOICE, "", tuple(dict.fromkeys((*whole, *parts))))
    return (read_block(setting, blocks[0]) if blocks else None) or "plan"


def _select(
    model: Model, result: Any, output: str, values: Mapping[str, Any], *, across: bool
) -> Answer:
    summary = {column.name: column for column in model.summary}
    if output == "plan":
        return _rows({column.name: column.of(result) for column in model.columns})
    if output == "summary":
        return [[name, *_cells([column.of(result)])] for name, column in summary.items()]
    if output == "message":
        return _shorten(" ".join(result.warnings))
    if output in summary:
        return _cells([summary[output].of(result)])[0]
    for further in model.outputs:
        if further.name == output:
            build = partial(build_output, further, result, values)
            return _rows(SOLVED.recall(f"{model.name} {output}", values, build))
    (column,) = (column for column in (*model.columns, *model.details) if column.name == output)
    line = _cells(column.of(result).tolist())
    return [line] if across else [[value] for value in line]


def _rows(table: Table) -> list[list[Value]]:
    columns = (_cells(column.tolist()) for column in table.values())
    return [list(table), *map(list, zip(*columns, strict=True))]


def _cells(values: list[Value]) -> list[Value]:
    # A host would show a missing value as 0, which reads as a level. Only NaN differs from itself.
    return [value if value == value else "" for value in values]


def _shorten(text: str) -> str:
    return text if len(text) <= _LONGEST_TEXT else text[: _LONGEST_TEXT - 1] + "…"
