"""The stock: its table and map, and the rows that could not be used."""

from functools import partial

from flask import Blueprint, request
from flask.typing import ResponseReturnValue

from audit.web.listing import Page, listing, records
from audit.web.rendering import command, go_to, project, reader, screen
from reports.stock.pages import heat_legend
from rules.stock.records import faulty_rows

routes = Blueprint("stock", __name__)


@routes.get("/stock")
def show() -> ResponseReturnValue:
    edits, lang = project().folder.edits, reader()
    if not project().has_buildings(edits):
        return screen("empty.html")
    stock = project().stock(edits)
    if stock.results.empty:
        return go_to("problems")
    return screen(
        "stock.html",
        stock=stock,
        settings=stock.settings,
        short_money=partial(lang.short_money, currency=stock.settings.money.currency),
        listing=listing(stock, request.args, heat_legend(stock.results, lang), lang),
        edited=stock.cells,
        rejected_count=len(faulty_rows(stock.tables["rejected"])),
        file_problems=project().reading(edits).file_problems(edits),
        command=command("assess", edits, "stock"),
    )


@routes.get("/problems")
def problems() -> ResponseReturnValue:
    edits = project().folder.edits
    if not project().has_buildings(edits):
        return screen("empty.html")
    kind = "warnings" if request.args.get("kind") == "warnings" else "rejected"
    tables = project().stock(edits).tables
    table = chosen = tables[kind]
    if cause := request.args.get("cause"):
        column = request.args.get("column", "")
        chosen = table[(table["cause"] == cause) & (table["column"] == column)]
    page = Page.of(len(chosen), request.args.get("page", ""))
    return screen(
        "problems.html",
        kind=kind,
        counts={name: len(tables[name]) for name in ("rejected", "warnings")},
        groups=table.value_counts(["cause", "column"]).to_dict(),
        rows=records(chosen.iloc[page.rows]),
        page=page,
        editable=project().reading(edits).originals,
        command=command("assess", edits, "stock"),
    )
