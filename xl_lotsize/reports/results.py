"""The results workbook, as pages."""

from xl_lotsize.planning.outcome import Outcome
from xl_lotsize.reports.item import item_pages
from xl_lotsize.reports.listing import Listing, tells
from xl_lotsize.reports.orders import order_table, orders_page
from xl_lotsize.reports.page import Page
from xl_lotsize.reports.summary import summary_page


def results_pages(outcome: Outcome) -> list[Page]:
    """Return the sheets of an outcome, the one to open on first."""
    if not len(outcome.summary["item"]):
        return [summary_page(outcome, None)]
    listings = _listings(outcome)
    orders = order_table(outcome) if "order_now" in outcome.summary else None
    item, lookup = item_pages(outcome, listings)
    return [
        *([orders_page(outcome, orders)] if orders is not None else []),
        *listings["plan"].pages(),
        item,
        summary_page(outcome, orders),
        *(page for name in outcome.outputs for page in listings[name].pages()),
        *listings["summary"].pages(),
        lookup,
    ]


def _listings(outcome: Outcome) -> dict[str, Listing]:
    model, items = outcome.problem.model, outcome.problem.items
    charted = {trace.column for chart in model.charts for trace in chart.traces}
    charted |= {chart.x for chart in model.charts}
    details = [c for c in model.details if c.name in charted or tells(c, outcome.plan)]
    listings = {
        "plan": Listing("Plan", model.help, items, outcome.plan, (*model.columns, *details)),
        "summary": Listing(
            "Key figures",
            "Each item's figures, not rounded.",
            items,
            outcome.summary,
            model.summary,
        ),
    }
    for output in model.outputs:
        if output.name in outcome.outputs:
            name, table = output.name.replace("_", " ").capitalize(), outcome.outputs[output.name]
            listings[output.name] = Listing(name, output.help, items, table, output.columns)
    return listings
