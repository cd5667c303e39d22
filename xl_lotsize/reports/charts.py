"""From a model's declared charts to plots, whichever cells hold the numbers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from xl_lotsize.arrays import Ints
from xl_lotsize.catalog.declaration import Chart, Column
from xl_lotsize.reports.page import Area, Plot, Series

CHART_ROWS = 18
MOST_SERIES = 8
MISSING = -1


@dataclass(frozen=True)
class Pivot:
    """A table's rows, set out with a line for each point and a column for each series."""

    labels: list[Any]
    points: Ints  # the first row of each point
    rows: Ints  # by point and label, or MISSING
    title: str


def pivot(chart: Chart, points: Sequence[Any], labels: Sequence[Any]) -> Pivot:
    """Return where a split chart's numbers stand, given each row's point and label."""
    lines = {point: at for at, point in enumerate(dict.fromkeys(points))}
    distinct = list(dict.fromkeys(labels))
    columns = {label: at for at, label in enumerate(distinct[:MOST_SERIES])}
    line = np.array([lines[point] for point in points])
    rows = np.full((len(lines), len(columns)), MISSING)
    for row, label in enumerate(labels):
        if label in columns:
            rows[line[row], columns[label]] = row
    cut = f" (first {MOST_SERIES} of {len(distinct):,})" if len(distinct) > MOST_SERIES else ""
    return Pivot(list(columns), np.unique(line, return_index=True)[1], rows, chart.title + cut)


def is_scatter(chart: Chart, columns: Sequence[Column]) -> bool:
    numeric = any(column.name == chart.x and column.style != "text" for column in columns)
    return numeric and all(trace.mark != "bar" for trace in chart.traces)


def plot(
    chart: Chart, columns: Sequence[Column], area: Area, x: Series, series: Sequence[Series]
) -> Plot:
    """Return a chart's plot. `series` has one entry for each trace, or for each split value."""
    traces = chart.traces * len(series) if chart.split else chart.traces
    marked = [replace(one, mark=trace.mark) for one, trace in zip(series, traces, strict=True)]
    drawn = Plot(area, chart.title, chart.y_title, x, marked, is_scatter(chart, columns))
    styles = {column.name: column.style for column in columns}
    if all(styles[trace.column] == "percent" for trace in chart.traces):
        return replace(drawn, y_format="0.0%", y_highest=1)
    return drawn


def chart_areas(page: str, row: int, widths: Sequence[float], count: int) -> Iterator[Area]:
    """Yield places for charts, two abreast. One that is left over takes the whole width."""
    edges = np.cumsum(widths)
    half = int(np.abs(edges - edges[-1] / 2).argmin()) + 1
    for at in range(count):
        left = half if at % 2 else 0
        right = len(widths) if at % 2 or at == count - 1 else half
        yield Area(page, row + at // 2 * (CHART_ROWS + 1), left, CHART_ROWS, right - left)


def chart_rows(count: int) -> int:
    """Return the rows that so many charts take."""
    return (count + 1) // 2 * (CHART_ROWS + 1)
