"""Laying out the periods, with the forecast kept in its years."""

from engine.checks.forecast import MOST_PERIODS
from engine.edit.forecast import Row, during, is_edited, trend_of, trend_rows
from engine.edit.rows import typed_number, with_records
from engine.edit.upgrade import upgrade
from engine.pack.columns import Column
from engine.pack.mill import mill_of
from engine.pack.pack import Pack, table_in
from engine.pack.periods import stretches_of
from engine.pack.problems import PackError
from engine.pack.schema import SCHEMA
from engine.pack.table import Cell, cell_text
from engine.wording.words import listed


def set_periods(pack: Pack, first_year: int, count: int, years: int = 1, capital_budget: Cell = None) -> Pack:
    """`count` periods of `years` each, named after their first years; 0 takes them away. It upgrades the pack.

    A period that stays keeps its budget, unless one is given for all. What `set_forecast` wrote stays in its years,
    and its trends are worked out anew. PackError says if any other change names a period that would go.
    """
    first_year = _whole(first_year, "as the first year", 1, 9999)
    count = _whole(count, "as the number of periods", 0, MOST_PERIODS)
    years = _whole(years, "as the years in a period", 1, 1000)
    budget = typed_number(SCHEMA["periods"].by_name["capital_budget"], capital_budget, "as the budget")
    pack, starts = upgrade(pack), [first_year + index * years for index in range(count)]
    changes = table_in(pack, "period_changes").records()
    own = [row for row in changes if not is_edited(row)]
    _refuse_losses(pack, own, {str(start) for start in starts})
    old = {row["period"]: row for row in table_in(pack, "periods").records()}
    rows = [old.get(str(start), {}) | {"period": str(start), "years": float(years)} for start in starts]
    result = with_records(pack, "periods", rows if budget is None else [r | {"capital_budget": budget} for r in rows])
    edited = [row for row in changes if is_edited(row)] if count else []
    trends = {(row["table"], row["where"], row["column"]): trend_of(row) for row in edited if trend_of(row) is not None}
    again = [row for aim, rate in trends.items() for row in trend_rows(result, *aim, rate or 0.0)]
    for start in starts:
        was = _period_at(pack, start, first_year)
        again += [row | during(result, str(start)) for row in edited if row["period"] == was and trend_of(row) is None]
    return with_records(result, "period_changes", [*own, *again])


def _whole(value: Cell, place: str, least: int, most: int) -> int:
    number = typed_number(Column("", "whole", "", minimum=least, maximum=most), value, place)
    if number is None or number % 1:
        raise PackError(f"type a whole number {place}")
    return int(number)


def _refuse_losses(pack: Pack, own: list[Row], kept: set[str]) -> None:
    named = {cell_text(row[end]) for row in own for end in ("period", "to_period")}
    named |= {name for row in mill_of(pack).scenario_changes for name in (row.from_period, row.to_period)}
    if lost := [row.period for row in mill_of(pack).periods if row.period in named - kept - {""}]:
        raise PackError(
            f"{listed(lost)} would go, but a scenario or a change written by hand starts or ends there; "
            "move or remove those changes first, or rename the period in its row"
        )


def _period_at(pack: Pack, year: int, first_year: int) -> str:
    """The period that held this year, or the last. Periods that aren't named after years begin with the new ones."""
    stretches = stretches_of(pack)
    origin = int(stretches[0].name) if stretches[0].name.isdecimal() else first_year
    return next((each.name for each in reversed(stretches) if origin + each.start <= year), "")
