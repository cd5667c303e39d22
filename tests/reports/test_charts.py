from dataclasses import replace

import openpyxl

from tests.support.outcomes import ALPHA, NAN, item, outcome, workbook
from xl_lotsize.catalog.declaration import Chart, Column, Trace

SPLIT = replace(
    ALPHA,
    details=(Column("state", "State", "text"),),
    summary=(),
    charts=(Chart("Demand", "period", "Units", (Trace("mean", "line"),), split="state"),),
)


def states(name, periods, labels, mean):
    name, plan, summary = item(name, periods, mean=mean)
    return name, plan | {"state": labels}, summary


def drawn(book, sheet):
    """Return the cells of each series of the first chart, by its name."""
    series = {}
    for one in book[sheet]._charts[0].series:
        page, cells = one.val.numRef.f.split("!")
        series[one.tx.v] = [cell.value for (cell,) in book[page][cells]]
    return series


def test_a_split_chart_has_a_series_for_each_value(tmp_path):
    first = states("a", [1, 1, 2, 3, 3], ["up", "down", "up", "down", "up"], [1, 2, 3, 4, 5])
    book = workbook(outcome(first, states("b", [1], ["up"], [9]), model=SPLIT), tmp_path)
    assert drawn(book, "Item") == {"State: up": [1, 3, 5], "State: down": [2, "#N/A", 4]}


def test_a_split_chart_says_when_it_leaves_series_out(tmp_path):
    many = states("", [1] * 10, list("abcdefghij"), list(range(10)))
    (chart,) = workbook(outcome(many, model=SPLIT), tmp_path)["Answer"]._charts
    assert (len(chart.series), chart.title.tx.rich.p[0].r[0].t) == (8, "Demand (first 8 of 10)")


def test_a_model_with_no_summary_opens_on_its_answer(tmp_path):
    book = workbook(outcome(states("", [1], ["up"], [1]), model=SPLIT), tmp_path)
    shown = [sheet.title for sheet in book if sheet.sheet_state == "visible"]
    assert (book.active.title, shown) == ("Answer", ["Answer", "Plan", "Summary"])


def test_one_point_over_a_scatter_is_marked(tmp_path):
    traces = (Trace("sd", "point"), Trace("safety_stock", "point"))
    model = replace(ALPHA, charts=(Chart("Choice", "mean", "Units", traces),))
    points = item("a", mean=[1, 2, 3], sd=[4, 5, 6], safety_stock=[NAN, 5, NAN])
    (chart,) = workbook(outcome(points, model=model), tmp_path)["Item"]._charts
    assert isinstance(chart, openpyxl.chart.ScatterChart)
    assert [series.marker.symbol for series in chart.series] == ["circle", "diamond"]
