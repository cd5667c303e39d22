"""Settings as flags: `setup_cost` is `--setup-cost`."""

import argparse
from collections.abc import Iterable

from xl_lotsize.catalog.declaration import Kind, Setting

_PREFIX = "setting:"


def add_settings(parser: argparse.ArgumentParser, title: str, settings: Iterable[Setting]) -> None:
    group = parser.add_argument_group(title)
    for setting in settings:
        flag = "--" + setting.name.replace("_", "-")
        text = setting.help + (f" One of: {', '.join(setting.choices)}." if setting.choices else "")
        text, name = text.replace("%", "%%"), _PREFIX + setting.name
        if setting.kind is Kind.FLAG:
            group.add_argument(flag, dest=name, action="store_const", const="true", help=text)
        else:
            shown = "NAME" if setting.kind is Kind.CHOICE else "N"
            group.add_argument(flag, dest=name, metavar=shown, help=text)


def given_settings(arguments: argparse.Namespace) -> dict[str, list[str]]:
    """Return the cells of each setting that a flag gave. `;` parts one period from the next."""
    return {
        name.removeprefix(_PREFIX): text.split(";")
        for name, text in vars(arguments).items()
        if name.startswith(_PREFIX) and text is not None
    }
