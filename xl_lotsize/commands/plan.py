"""`xl-lotsize plan`: from a file of demand to a file of orders."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import Any

from xl_lotsize.catalog import MODELS, vocabulary
from xl_lotsize.catalog.declaration import Kind, Model, Output, Setting
from xl_lotsize.commands import console
from xl_lotsize.commands.flags import add_settings, given_settings, model_flags
from xl_lotsize.errors import InputError
from xl_lotsize.files.reading import STANDARD_INPUT, name_of, read_sheets
from xl_lotsize.files.writing import check_target, write_outcome
from xl_lotsize.planning.runner import plan_problem
from xl_lotsize.problems.reader import read_problem
from xl_lotsize.problems.settings import read_setting

_WARNINGS_SHOWN = 10


def add_to(commands: Any) -> None:
    parser = commands.add_parser(
        "plan",
        help="plan the items in a file",
        description="Plan the items in a file. A flag wins over the file's settings block, "
        "and a column of the table wins over a flag.",
        epilog="Exit code 0: all planned. 1: some items refused, the rest written. "
        "2: nothing written.",
        allow_abbrev=False,
    )
    parser.set_defaults(run=run)
    parser.add_argument(
        "file",
        type=Path,
        metavar="FILE",
        help="The model's table and settings: a workbook, a CSV, or - for standard input.",
    )
    parser.add_argument(
        "--encoding", metavar="NAME", help="The code page of a CSV, such as cp1250 or shift_jis."
    )
    parser.add_argument("--sheet", metavar="NAME", help="The sheet that holds the demand.")
    parser.add_argument("--items", type=Path, metavar="FILE", help="Settings for each item.")
    parser.add_argument(
        "--receipts", type=Path, metavar="FILE", help="Open orders: item, date or period, quantity."
    )
    parser.add_argument(
        "--out",
        metavar="PATH",
        help="The .xlsx, .csv or .json file to write, or - to print CSV. Default: FILE-plan.xlsx, "
        "or - for standard input.",
    )
    parser.add_argument(
        "--output",
        default="plan",
        metavar="NAME",
        help="The table that a CSV holds: plan, summary, or one that is worked out on request and "
        "added to a workbook, such as simulation.",
    )
    model = replace(vocabulary.MODEL, choices=tuple(MODELS))
    add_settings(parser, "what to plan", (model, *vocabulary.READER_SETTINGS[1:]))
    add_settings(parser, "settings, with the models that take them", model_flags(MODELS))


def run(arguments: argparse.Namespace) -> int:
    source: Path = arguments.file
    sheets_from = [path for path in (source, arguments.items, arguments.receipts) if path]
    if sheets_from.count(STANDARD_INPUT) > 1:
        raise InputError("Standard input can stand for one file only. Name the others.")
    piped = source == STANDARD_INPUT
    target = arguments.out or ("-" if piped else source.parent / f"{source.stem}-plan.xlsx")
    out = None if target == "-" else Path(target)
    if out:
        check_target(out, sheets_from)

    problem = read_problem(
        read_sheets(source, arguments.encoding),
        flags=given_settings(arguments),
        sheet=arguments.sheet,
        items=read_sheets(arguments.items, arguments.encoding) if arguments.items else (),
        receipts=read_sheets(arguments.receipts, arguments.encoding) if arguments.receipts else (),
        name="item" if piped else source.stem,
    )
    files = f"Read {', '.join(map(name_of, sheets_from))}"
    problem = replace(problem, reading=[files, *problem.reading])
    table, outputs = _wanted(problem.model, arguments.output)
    for line in problem.reading:
        console.tell(line)
    with console.progress_bar("Planning") as progress:
        outcome = plan_problem(problem, outputs, progress)

    console.tell_notes("Warning", outcome.warnings, _WARNINGS_SHOWN)
    console.tell_notes("Refused", outcome.refused)
    for message in write_outcome(outcome, out, table):
        console.tell(message)
    planned = len(outcome.summary["item"])
    count = f"{planned:,} item" + ("" if planned == 1 else "s")
    refused = f", refused {len(outcome.refused):,}" if outcome.refused else ""
    console.tell(f"Planned {count}{refused}." + (f" Wrote {out}" if out else ""))
    return console.SOME_REFUSED if outcome.refused else console.ALL_PLANNED


def _wanted(model: Model, text: str) -> tuple[str, list[Output]]:
    names = ("plan", "summary", *(output.name for output in model.outputs))
    name = read_setting(Setting("output", Kind.CHOICE, "", names), [text]) or "plan"
    return name, [output for output in model.outputs if output.name == name]
