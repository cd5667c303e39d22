"""The planners that the hold-out method compares."""

import csv
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from scipy.special import ndtri

from benchmarks.holdout_method import SETUP_PER_UNIT, Sales, textbook_levels
from xl_lotsize import service_level_plan
from xl_lotsize.arrays import Floats


def ours(past: Sales, asked: Sequence[float]) -> list[Floats]:
    """Plan as a user does: by the command, with its defaults."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "sales.csv")
        with path.open("w", newline="") as file:
            rows = zip(_setup(past).tolist(), past.values.tolist(), strict=True)
            csv.writer(file).writerow(["item", "setup_cost", *past.dates])
            csv.writer(file).writerows(
                [f"i{n}", setup, *row] for n, (setup, row) in enumerate(rows)
            )
        return [_command(path, past.horizon, level) for level in asked]


def textbook(past: Sales, asked: Sequence[float]) -> list[Floats]:
    return [textbook_levels(past.last_year, past.horizon, ndtri(level)) for level in asked]


def peer(past: Sales, asked: Sequence[float]) -> list[Floats]:
    """Plan with the same solver, from the mean and the interval of statsforecast's AutoETS."""
    from statsforecast.models import AutoETS

    model = AutoETS(season_length=past.year)
    fits = [model.forecast(row, past.horizon, level=[90]) for row in past.values]
    mean = np.array([fit["mean"] for fit in fits])
    sd = (np.array([fit["hi-90"] for fit in fits]) - mean) / ndtri(0.95)
    demand = np.maximum(mean, 0), np.maximum(np.nan_to_num(sd), 0)
    setup = _setup(past)[:, None]
    return [
        service_level_plan(
            *demand, setup_cost=setup, holding_cost=1, service_level=level
        ).order_up_to
        for level in asked
    ]


def _setup(past: Sales) -> Floats:
    return SETUP_PER_UNIT * past.last_year.mean(axis=1)


def _command(path: Path, horizon: int, level: float) -> Floats:
    flags = f"--history --horizon {horizon} --holding-cost 1 --service-level {level} --out -"
    command = [sys.executable, "-m", "xl_lotsize", "plan", str(path), *flags.split()]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    levels = [float(row["order_up_to"] or "nan") for row in csv.DictReader(printed.splitlines())]
    return np.reshape(levels, (-1, horizon))
