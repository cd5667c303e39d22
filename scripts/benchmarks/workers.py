"""What a second process or a Dask cluster gains, for quick items and for slow ones."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from distributed import LocalCluster

from benchmarks.measure import Line, best_times, check, duration

COSTS = "--cv 0.3 --setup-cost 500 --holding-cost 1"
BACKORDER = "--model backorder --backorder-cost 10"
JOBS = (("--service-level 95%", 10_000), (BACKORDER, 200), (BACKORDER, 3000))


def run() -> Iterator[Line]:
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as cluster, tempfile.TemporaryDirectory() as folder:
        ways = {"--jobs 1": "", "--jobs 2": "`--jobs 2`"}
        ways[f"--scheduler {cluster.scheduler_address}"] = "two Dask workers"
        for model, items in JOBS:
            source = _catalogue(Path(folder, "demand.csv"), items)
            outs = [Path(folder, f"{at}.csv") for at in range(len(ways))]
            runs = (
                partial(_plan, source, f"{model} {way}", o)
                for way, o in zip(ways, outs, strict=True)
            )
            alone, *shared = best_times(*runs, rounds=2)
            check(len({out.read_bytes() for out in outs}) == 1, "workers changed the plan")
            name = "backorder" if model == BACKORDER else "alpha"
            for way, seconds in zip(list(ways.values())[1:], shared, strict=True):
                job = f"{items:,} `{name}` items, {way}, against one process"
                ratio = f"{alone / seconds:.2f}× as fast"
                yield Line(job, duration(seconds), duration(alone), ratio, "", True)


def _catalogue(path: Path, items: int) -> Path:
    demand = np.random.default_rng(0).integers(50, 151, (items, 52))
    header = ",".join(["item", *map(str, range(1, 53))])
    np.savetxt(path, np.c_[np.arange(items), demand], "%d", ",", header=header, comments="")
    return path


def _plan(source: Path, flags: str, out: Path) -> None:
    command = [sys.executable, "-m", "xl_lotsize", "plan", str(source), "--out", str(out)]
    subprocess.run([*command, *f"{COSTS} {flags}".split()], capture_output=True, check=True)
