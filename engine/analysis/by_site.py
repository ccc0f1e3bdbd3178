"""A company's plan, mill by mill. The sites and what they share add up to the whole."""

from collections import defaultdict
from collections.abc import Iterator

import pandas as pd

from engine.analysis.margins import margins
from engine.analysis.result import Analysis, of_one_year, unanswered
from engine.analysis.unit_costs import UnitCosts
from engine.network.activities import Haul, Make
from engine.network.parts import PlaceKind, Switch
from engine.network.statement import Line, Section
from engine.pack.problems import PackError
from engine.pack.schema import Conversion, Recipe, Site, System
from engine.plan.ledger import Ledger
from engine.plan.plan import Plan, table_of
from engine.plan.recall import ledger_of
from engine.wording.words import money

SHARED = ""
_SENT, _RECEIVED = (
    (Section.REVENUE.value, "Transfers out, at cost"),
    (Section.VARIABLE_COSTS.value, "Transfers in, at cost"),
)
RULE = (
    "A mill pays for its wood and for the haulage to it. Transfers are at variable cost, so the margin on them shows "
    "where they are sold. Overhead, sorting set-up, wood sold from the sources and outside converting are shared."
)

Posting = tuple[str, tuple[str, str], float]
"""A site, a section and line, and an amount."""


def by_site(plan: Plan, period: str | None = None) -> Analysis:
    """For a year. Tables: `site_profits`, `site_statement` and `site_margins`; a blank site is what the sites share."""
    if plan.profit is None:
        return unanswered(plan)
    plan = plan.in_period(period)
    if "sites" not in plan.tables:
        raise PackError("this pack lists no sites")
    ledger, currency = ledger_of(plan), plan.pack.setting("currency")
    amounts: dict[tuple[str, tuple[str, str]], float] = defaultdict(float)
    for site, line, amount in (*_flows(ledger), *_fixed(plan, ledger)):
        amounts[site, line] += amount
    sites, sections = [*ledger.network.mill.site_names, SHARED], [section.value for section in Section]
    lines = sorted([*map(_named, Line), _SENT, _RECEIVED], key=lambda line: sections.index(line[0]))
    noise = 1e-12 * sum(map(abs, amounts.values()))
    rows = [(site, *line, amounts[site, line]) for site in sites for line in lines if abs(amounts[site, line]) > noise]
    statement = pd.DataFrame(rows, columns=["site", "section", "line", "amount"])
    profits = pd.DataFrame({"site": sites, "profit": [sum(amounts[site, line] for line in lines) for site in sites]})
    sentences = [
        f"{row.site or 'What the sites share'} {'adds' if row.profit >= 0 else 'takes off'} "
        f"{money(abs(row.profit), currency, short=True)} a year."
        for row in profits.itertuples()
        if row.site or row.profit
    ]
    tables = {"site_profits": profits, "site_statement": statement, "site_margins": margins(plan)["site_margins"]}
    return of_one_year(
        plan, Analysis(plan.status, [*sentences, RULE], {"profit": plan.profit}, tables, currency=currency)
    )


def _named(line: Line) -> tuple[str, str]:
    return line.section.value, line.value


def _flows(ledger: Ledger) -> Iterator[Posting]:
    costs = UnitCosts(ledger)
    for entry in ledger.entries:
        activity, site = entry.activity, entry.activity.site or SHARED
        yield from ((site, _named(line), amount) for line, amount in entry.money.items())
        if isinstance(activity, Haul):
            value, sender = entry.volume * float(costs.of(activity.origin).sum()), activity.origin.place
            if sender.kind is PlaceKind.SOURCE:
                yield from ((site, _named(Line.OWN_WOOD), -value), (SHARED, _named(Line.OWN_WOOD), value))
            else:
                yield from ((site, _RECEIVED, -value), (sender.name, _SENT, value))


def _fixed(plan: Plan, ledger: Ledger) -> Iterator[Posting]:
    yield from ((SHARED, _named(line), amount) for line, amount in ledger.network.money.items())
    for switch in ledger.on:
        for site, share in _bearers(ledger, switch).items():
            yield from ((site, _named(line), share * amount) for line, amount in switch.money.items())
    for row in table_of(plan, "one_offs").itertuples():
        yield row.site, _named(Line.CAPITAL if row.kind == "capital" else Line.CLOSURE), -row.yearly_charge


def _bearers(ledger: Ledger, switch: Switch) -> dict[str, float]:
    """A recipe's set-up is paid once, so the sites share it by what they make."""
    mill, row = ledger.network.mill, switch.record
    if isinstance(row, Recipe) and row.fixed_cost:
        made: dict[str, float] = defaultdict(float)
        for entry in ledger.entries_of(Make):
            if entry.activity.recipe is row:
                made[entry.activity.site or SHARED] += entry.volume
        return {site: volume / sum(made.values()) for site, volume in made.items()} or {SHARED: 1.0}
    if isinstance(row, Conversion) and row.plant in mill.system:
        row = mill.system[row.plant]
    return {mill.site_of(row) if isinstance(row, System) else row.site if isinstance(row, Site) else SHARED: 1.0}
