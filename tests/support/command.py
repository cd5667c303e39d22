"""Running the command in the test's own process."""

import csv
import io
from typing import NamedTuple

from xl_lotsize.cli import main


class Run(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def rows(self):
        return list(csv.DictReader(io.StringIO(self.out)))


def run_command(capsys, *arguments):
    code = main([str(argument) for argument in arguments])
    return Run(code, *capsys.readouterr())
