"""The public surface, as lines that each state one promise.

python -m tests.release.surface     records additions in surface.txt, and removes nothing
"""

import argparse
import dataclasses
import inspect
import json
import re
import tempfile
import typing
from pathlib import Path

import xl_lotsize
from tests.release.frozen import FROZEN, planned
from xl_lotsize import cli, ribbon, udfs
from xl_lotsize.catalog import FORMULAS, MODELS, vocabulary
from xl_lotsize.commands import console

RECORD = Path(__file__).with_name("surface.txt")


def surface():
    parts = (formulas(), sheets(), flags(cli.build_parser()), exit_codes(), json_keys(), python())
    return list(dict.fromkeys(line for part in parts for line in part))


def recorded():
    return RECORD.read_text("utf-8").splitlines()


def _numbered(lead, names):
    """A position is part of the promise, so that an addition can only go at the end."""
    return (f"{lead} {at}: {name}" for at, name in enumerate(names, 1))


def _names(things):
    return [thing.name for thing in things]


def _choices(lead, setting):
    return (f"{lead} {setting.name} = {choice}" for choice in setting.choices)


def formulas():
    for model in FORMULAS.values():
        name = model.formula
        parameters = inspect.signature(getattr(udfs, name)).parameters
        yield f"{name}({', '.join(parameters).replace('options', '...')})"
        for setting in model.settings.values():
            if setting not in model.arguments:
                yield f"{name} option {setting.name}"
            yield from _choices(f"{name} choice", setting)
        yield from _numbered(f"{name} plan column", _names(model.columns))
        yield from _numbered(f"{name} summary row", _names(model.summary))
        yield from (f"{name} output {column}" for column in _names(model.details))
        for output in model.outputs:
            yield from _numbered(f"{name} output {output.name} column", _names(output.columns))


def sheets():
    yield from (f"sheet model {name}" for name in MODELS)
    for setting in vocabulary.READER_SETTINGS:
        yield f"sheet setting {setting.name}"
        yield from _choices("sheet choice", setting)
    for name, function in inspect.getmembers(ribbon, inspect.isfunction):
        if function.__module__ == ribbon.__name__ and not name.startswith("_"):
            yield f"ribbon {name}({', '.join(inspect.signature(function).parameters)})"


def flags(parser):
    yield parser.prog
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for command in action.choices.values():
                yield from flags(command)
            continue
        value = "" if action.nargs == 0 else " VALUE"
        default = f" (default {action.default})" if value and action.default is not None else ""
        required = " (required)" if action.required else ""
        for flag in action.option_strings:
            yield f"{parser.prog} {flag}{value}{default}{required}"
            yield from (f"{parser.prog} {flag} = {choice}" for choice in action.choices or ())
        if not action.option_strings:
            yield f"{parser.prog} {action.metavar}{required}"


def exit_codes():
    yield f"exit {console.ALL_PLANNED}: all planned"
    yield f"exit {console.SOME_REFUSED}: some items refused, and the rest written"
    yield f"exit {console.NOTHING_WRITTEN}: nothing written"
    yield f"exit {cli.INTERRUPTED}: interrupted"


def _keys(lead, value):
    if isinstance(value, list):
        for part in value:
            yield from _keys(f"{lead}[]", part)
    elif isinstance(value, dict):
        for key, part in value.items():
            path = f"{lead}.{'NAME' if lead.endswith('.settings') else key}"
            yield path
            yield from _keys(path, part)


def json_keys():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for workbook in sorted((FROZEN / "1.0.0").glob("*-template.xlsx")):
            document = planned(workbook, folder)
            yield from _keys("json plan ", document | {"items": []})
            yield from _keys(f"json plan {document['model']} .items", document["items"])
        # One item is refused, and a part period of lead time draws a warning.
        sales = [
            f"{item},{period},{20 + period % 3 if item != 'bad' else 'many'}"
            for item in ("good", "fair", "bad")
            for period in range(1, 31)
        ]
        source, out = folder / "sales.csv", folder / "sales.json"
        source.write_text("\n".join(["item,period,sales", *sales]), "utf-8")
        settings = "--horizon 4 --setup-cost 9 --holding-cost 1 --service-level 0.9 --lead-time 0.5"
        for command, *more in (("plan", "--history"), ("backtest",)):
            assert cli.main([command, str(source), *more, *settings.split(), f"--out={out}"]) == 1
            document = json.loads(out.read_text("utf-8"))
            if command == "plan":
                yield from _keys("json plan history .items", document.pop("items"))
            yield from _keys(f"json {command} ", document)


def _type(annotation):
    """Name a type the same way on every version of Python and NumPy."""
    origin, parts = typing.get_origin(annotation), typing.get_args(annotation)
    name = getattr(origin or annotation, "__name__", str(annotation))
    if name in ("ndarray", "NDArray"):
        return "array"
    if name in ("Union", "UnionType", "Optional"):
        names = {_type(part) for part in parts}
        # NumPy's ArrayLike is a union of private types, which differ from version to version.
        if any(name.startswith(("_NestedSequence", "ArrayLike")) for name in names):
            names = {"ArrayLike"} | (names & {"None"})
        return " | ".join(sorted(names))
    name = re.sub("^NoneType$", "None", name)
    return f"{name}[{', '.join(map(_type, parts))}]" if parts else name


def _function(name, function):
    signature = inspect.signature(function, eval_str=True)
    yield f"python {name} returns {_type(signature.return_annotation)}"
    # An argument that must be given cannot be added later, so they share a line.
    required = (p.name for p in signature.parameters.values() if p.default is p.empty)
    yield f"python {name} requires {', '.join(sorted(required))}"
    for at, parameter in enumerate(signature.parameters.values(), 1):
        place = "keyword" if parameter.kind is parameter.KEYWORD_ONLY else f"argument {at}"
        default = "" if parameter.default is parameter.empty else f" = {parameter.default!r}"
        kind = _type(parameter.annotation)
        kind = kind.replace("Sequence[Sequence[float]] | Sequence[float] | array | float", "rows")
        kind = kind.replace("Sequence[float] | array | float", "numbers")
        yield f"python {name} {place} {parameter.name}: {kind}{default}"


def python():
    for name in xl_lotsize.__all__:
        thing = getattr(xl_lotsize, name)
        if not inspect.isclass(thing):
            yield from _function(name, thing)
            continue
        yield f"python class {name}"
        for base in thing.__mro__[1:]:
            if base is ValueError or base.__name__ in xl_lotsize.__all__:
                yield f"python class {name} is a {base.__name__}"
        if dataclasses.is_dataclass(thing):
            attributes = (*_names(dataclasses.fields(thing)), *dir(thing))
            yield from (f"python {name}.{each}" for each in attributes if each[0] != "_")


if __name__ == "__main__":
    now = surface()
    lost = [line for line in recorded() if line not in now]
    RECORD.write_text("\n".join([*now, *lost, ""]), "utf-8")
