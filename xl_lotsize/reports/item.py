"""The Item sheet: one item's key figures, charts and plan, chosen from a drop-down."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import zip_longest

from xl_lotsize.catalog.declaration import Chart
from xl_lotsize.planning.outcome import Outcome
from xl_lotsize.reports.fields import TEXT
from xl_lotsize.reports.listing import Listing, tells
from xl_lotsize.reports.lookup import Lookup
from xl_lotsize.reports.page import Area, Block, Grid, Input, Page, Pair, Plot, Text

NAME = "Item"
CHOICE = Area(NAME, 1, 1)
CHOICE_SPAN = 4
CHART_ROWS = 18
FEWEST_COLUMNS = 10  # room for two charts side by side
NARROWEST = 13.0


def item_pages(outcome: Outcome, listings: Mapping[str, Listing]) -> list[Page]:
    """Return the Item sheet and the hidden sheet that feeds it."""
    model, names, items = outcome.problem.model, outcome.problem.items, outcome.summary["item"]
    plan, summary = listings["plan"], listings["summary"]
    lookup = Lookup(names, items, CHOICE if len(items) > 1 else None)
    across = max(len(plan.columns), FEWEST_COLUMNS)

    blocks: list[Block] = [Text(0, 0, model.title, "title")]
    if len(items) > 1:
        choice = Input("Pick an item from the list.", lookup.names)
        blocks.append(Pair(1, 0, "Item", names[items[0]], TEXT, input=choice, span=CHOICE_SPAN))
        blocks.append(
            Text(1, CHOICE.column + CHOICE_SPAN + 1, "Pick an item in the yellow cell.", "note")
        )
    else:
        blocks.append(Text(1, 0, names[items[0]], "note"))

    row = 3
    widths = [[plan.widths[column.name] for column in plan.columns], [NARROWEST] * across]
    figures = [c.name for c in summary.columns if tells(c, summary.table)]
    for group in _groups(figures, across):
        blocks.append(Grid(row, 0, [lookup.field(summary, name) for name in group]))
        widths.append([summary.widths[name] for name in group])
        row += 3

    charts = [c for c in model.charts if c.table in listings and listings[c.table].rows]
    for at, chart in enumerate(charts):
        left, right = (0, across // 2) if at % 2 == 0 else (across // 2, across)
        area = Area(NAME, row + at // 2 * (CHART_ROWS + 1), left, CHART_ROWS, right - left)
        blocks.append(_plot(chart, listings[chart.table], lookup, area))
    row += (len(charts) + 1) // 2 * (CHART_ROWS + 1)

    blocks.append(Grid(row, 0, [lookup.field(plan, column.name) for column in plan.columns]))
    widest = [max(column) for column in zip_longest(*widths, fillvalue=0)]
    return [Page(NAME, blocks, widest, frozen=(2, 0)), lookup.page()]


def _groups(names: Sequence[str], size: int) -> list[Sequence[str]]:
    return [names[start : start + size] for start in range(0, len(names), size)]


def _plot(chart: Chart, listing: Listing, lookup: Lookup, area: Area) -> Plot:
    styles = {column.name: column.style for column in listing.columns}
    scatter = styles[chart.x] != "text" and all(trace.mark != "bar" for trace in chart.traces)
    x = lookup.series(listing, chart.x, labels=not scatter)
    series = [replace(lookup.series(listing, t.column), mark=t.mark) for t in chart.traces]
    plot = Plot(area, chart.title, chart.y_title, x, series, scatter)
    if all(styles[trace.column] == "percent" for trace in chart.traces):
        return replace(plot, y_format="0.0%", y_highest=1)
    return plot
