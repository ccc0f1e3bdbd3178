"""A forecast as numbers by period, read from `period_changes` and written to it.

The rows written here carry a note, and hold for one period each. All other rows are the user's: they are never
touched, and a number that is set here simply comes after them.
"""

import math
import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import pandas as pd

from engine.checks.forecast import too_large
from engine.edit.rows import typed_number, with_records
from engine.pack import numbers
from engine.pack.cells import column_for
from engine.pack.mill import mill_of
from engine.pack.names import fold
from engine.pack.pack import Pack, derived, format_of, table_in
from engine.pack.periods import has_periods, stretch_named, stretches_of
from engine.pack.problems import PackError
from engine.pack.table import Cell, cell_text, filled
from engine.pack.where import select, write_where
from engine.wording.words import plain

NOTE = "From the forecast editor"
Row = dict[str, Cell]

_EXCEPTIONS = {("demand", "price"): ("prices", "price"), ("demand", "transport_cost"): ("transport", "cost")}
_FALLING, _RISING = "fall|drop|declin|decreas|shrink|down", "ris|grow|increas|climb|up"
_TREND = re.compile(
    rf"(?:(?P<falls>{_FALLING})[a-z]*|(?P<rises>{_RISING})[a-z]*)?\s*(?:by)?\s*(?P<size>[-+−]?\s*[\d.,]+)\s*"
    r"(?:%|per ?cent)\s*(?:(?:a|per|each|every|/)\s*(?:year|yr)|yearly|annually|p\.?a)?\.?"
)


class Spot(NamedTuple):
    """One cell, by its row's key."""

    table: str
    key: tuple[Cell, ...]
    column: str


def forecast(pack: Pack, table: str | None = None, where: str = "", column: str = "") -> pd.DataFrame:
    """A column's values as they stand in each period, in the rows that `where` chooses; or all that ever change.

    The index is each cell's table, `where`, column and name. A price comes with its exceptions in `prices`, and a
    transport cost with those in `transport`. No limit is infinity, and a row that a period lacks is NaN.
    """
    _need_periods(pack)
    spots = list(_changing(pack)) if table is None else _spots(pack, table, where, column)
    index = [
        (spot.table, _where(pack, spot), spot.column, ", ".join(filter(None, map(cell_text, spot.key))))
        for spot in spots
    ]
    return pd.DataFrame(
        {each.name: [_value(each.pack, spot) for spot in spots] for each in stretches_of(pack)},
        pd.MultiIndex.from_tuples(index, names=["table", "where", "column", "name"]),
    )


def set_forecast(
    pack: Pack,
    table: str,
    where: str,
    column: str,
    values: Mapping[str, Cell] | None = None,
    *,
    trend: str | float | None = None,
) -> Pack:
    """Give a number its `values` by period, or a yearly `trend` such as -0.04 or "falls 4 % a year".

    A trend runs from the first period's value, by the years to each period's start, and moves a price's exceptions
    too. A blank value takes back what was typed for that period. With neither, all that was set here is taken back.
    """
    _need_periods(pack)
    if values is not None and trend is not None:
        raise PackError("give either values or a trend")
    spots = _spots(pack, table, where, column)
    if not spots:
        raise PackError(f"no row of {plain(table)} has {where}" if where else f"{plain(table)} has no rows")
    if values is not None:
        return _with_values(pack, [spot for spot in spots if spot.table == table], values)
    if trend is None:
        return _without(pack, spots)
    return _with_trend(pack, spots, Spot(table, (), column), where, _rate(trend))


def is_edited(row: Mapping[str, Cell]) -> bool:
    return cell_text(row.get("note")).startswith(NOTE)


def trend_of(row: Mapping[str, Cell]) -> float | None:
    """The yearly rate behind a row that multiplies, from its note."""
    found = _TREND.fullmatch(cell_text(row["note"]).removeprefix(f"{NOTE}: "))
    return _rate(found[0]) if found and row["action"] == "multiply" else None


def trend_rows(pack: Pack, table: Cell, where: Cell, column: Cell, rate: float) -> list[Row]:
    note = f"{NOTE}: {100 * rate:+.10f}".rstrip("0").rstrip(".") + " % a year"
    change: Row = {"table": table, "where": where, "column": column, "action": "multiply", "note": note}
    return [
        change | during(pack, each.name) | {"value": _grown(1.0, rate, each.start)} for each in stretches_of(pack)[1:]
    ]


def during(pack: Pack, period: str) -> Row:
    """The last period's row is left open, so that it holds in any that are added."""
    return {"period": period, "to_period": None if period == mill_of(pack).periods[-1].period else period}


def _need_periods(pack: Pack) -> None:
    if not has_periods(pack):
        raise PackError("the pack has no periods; set them up first")
    if refusal := too_large(pack):
        raise PackError(refusal)
    if not all(row.period and row.years > 0 for row in mill_of(pack).periods):
        raise PackError("each period needs a name, and a length above 0")


def _keyed(pack: Pack) -> dict[str, dict[tuple[Cell, ...], Row]]:
    """Filled table by table, as `_rows` is asked."""
    return {}


def _rows(pack: Pack, table: str) -> dict[tuple[Cell, ...], Row]:
    known = derived(pack, _keyed)
    if table not in known:
        own = table_in(pack, table)
        known[table] = {tuple(row[name] for name in own.key): row for row in own.records()}
    return known[table]


def _value(pack: Pack, spot: Spot) -> str | float:
    row = _rows(pack, spot.table).get(spot.key)
    if row is None:
        return math.nan
    value: str | float = filled(column_for(table_in(pack, spot.table), spot.column, row), row[spot.column])
    return value


def _where(pack: Pack, spot: Spot) -> str:
    return write_where(dict(zip(table_in(pack, spot.table).key, spot.key)))


def _chosen(pack: Pack, table: str, where: str, column: str) -> list[Spot]:
    """In any period."""
    spots = []
    for own in dict.fromkeys(table_in(each.pack, table) for each in stretches_of(pack)):
        try:
            positions = select(own, where)
        except ValueError as error:
            raise PackError(str(error)) from None
        spots += [Spot(table, own.cells[position][: len(own.key)], column) for position in positions]
    return list(dict.fromkeys(spots))


def _spots(pack: Pack, table: str, where: str, column: str) -> list[Spot]:
    if table == "periods" or table not in format_of(pack).changeable:
        raise PackError(f"no table '{table}' to forecast")
    if column not in table_in(pack, table).known:
        raise PackError(f"{plain(table)} has no column '{column}'")
    spots = _chosen(pack, table, where, column)
    if exceptions := _EXCEPTIONS.get((table, column)):
        markets, groups = {spot.key for spot in spots}, {row.product: row.group for row in mill_of(pack).products}
        for spot in _chosen(pack, exceptions[0], "", exceptions[1]):
            customer, product, *_ = spot.key
            if (customer, groups.get(cell_text(product))) in markets:
                spots.append(spot)
    return spots


def _changing(pack: Pack) -> Iterator[Spot]:
    packs = [pack, *(each.pack for each in stretches_of(pack))]
    for table in format_of(pack).changeable:
        if table == "periods" or len({table_in(each, table).cells for each in packs}) == 1:
            continue
        for key in dict.fromkeys(key for each in packs for key in _rows(each, table)):
            rows = [_rows(each, table).get(key, {}) for each in packs]
            for column in list(table_in(pack, table).known)[len(key) :]:
                if len({row.get(column) for row in rows}) > 1:
                    yield Spot(table, key, column)


def _changes(pack: Pack) -> list[Row]:
    return table_in(pack, "period_changes").records()


def _with_changes(pack: Pack, rows: list[Row]) -> Pack:
    return with_records(pack, "period_changes", rows)


def _without(pack: Pack, spots: list[Spot], but: str = "") -> Pack:
    """Without the rows from here that are about these cells alone, `but` for one period's."""
    wanted, reach = set(spots), dict[tuple[str, str, str], bool]()

    def goes(row: Row) -> bool:
        aim = cell_text(row["table"]), cell_text(row["where"]), cell_text(row["column"])
        if not is_edited(row) or row["period"] == but or aim[0] not in {spot.table for spot in wanted}:
            return False
        if aim not in reach:
            reached = _chosen(pack, *aim)
            reach[aim] = bool(reached) and wanted.issuperset(reached)
        return reach[aim]

    return _with_changes(pack, [row for row in _changes(pack) if not goes(row)])


def _with_values(pack: Pack, spots: list[Spot], values: Mapping[str, Cell]) -> Pack:
    targets: dict[tuple[Spot, str], float | None] = {}
    for name, typed in values.items():
        period = stretch_named(pack, name)
        for spot in spots:
            row = _rows(period.pack, spot.table).get(spot.key)
            if row is None:
                if cell_text(typed):
                    raise PackError(f"the forecast leaves this row out in {period.name}, so it has no value then")
                continue
            column = column_for(table_in(pack, spot.table), spot.column, row)
            if not column.numeric:
                raise PackError(f"{plain(column.name)} holds no numbers")
            if column.is_limit and (typed == math.inf or fold(cell_text(typed)) == "nolimit"):
                targets[spot, period.name] = math.inf
            else:
                targets[spot, period.name] = typed_number(column, typed, f"in {period.name}")
    return _with_targets(pack, targets)


def _with_targets(pack: Pack, targets: Mapping[tuple[Spot, str], float | None]) -> Pack:
    """A row goes on top only where one of the user's that is on top would otherwise have the last word."""
    rows: dict[tuple[Spot, str], Row] = {
        (spot, period): {"table": spot.table, "where": _where(pack, spot), "column": spot.column, "action": "set"}
        | during(pack, period)
        for spot, period in targets
    }
    fields = "table", "where", "column", "action", "period", "to_period"
    retyped = {tuple(row[name] for name in fields) for row in rows.values()}
    kept = [row for row in _changes(pack) if not is_edited(row) or tuple(row[name] for name in fields) not in retyped]
    new = {
        place: rows[place] | {"value": value if math.isfinite(value) else None, "note": NOTE}
        for place, value in targets.items()
        if value is not None
    }
    result = _with_changes(pack, [*kept, *new.values()])
    for place in _missed(result, targets):
        new[place]["on_top"] = "yes"
    return _with_changes(pack, [*kept, *new.values()])


def _missed(pack: Pack, targets: Mapping[tuple[Spot, str], float | None]) -> list[tuple[Spot, str]]:
    packs = {each.name: each.pack for each in stretches_of(pack)}
    return [
        (spot, period)
        for (spot, period), target in targets.items()
        if target is not None and not math.isclose(float(_value(packs[period], spot)), target, rel_tol=1e-9)
    ]


def _with_trend(pack: Pack, spots: list[Spot], subject: Spot, where: str, rate: float) -> Pack:
    """As factors, which follow the base tables; or as values, where other changes would add to the trend."""
    pack = _without(pack, spots, but=stretches_of(pack)[0].name)
    first, *later = stretches_of(pack)
    starts = {spot: value for spot in spots if isinstance(value := _value(first.pack, spot), float)}
    if not any(math.isfinite(value) and value for value in starts.values()):
        raise PackError(f"there is no figure in {first.name} for a trend to start from; type one first")
    targets = {
        (spot, each.name): _grown(value, rate, each.start)
        for spot, value in starts.items()
        for each in later
        if math.isfinite(value) and spot.key in _rows(each.pack, spot.table)
    }
    aims = [(subject.table, where, subject.column)]
    aims += [(spot.table, _where(pack, spot), spot.column) for spot in spots if spot.table != subject.table]
    factors = _with_changes(pack, [*_changes(pack), *(row for aim in aims for row in trend_rows(pack, *aim, rate))])
    everywhere = all(spot.key in _rows(each.pack, spot.table) for spot in spots for each in (first, *later))
    return factors if everywhere and not _missed(factors, targets) else _with_targets(pack, targets)


def _grown(value: float, rate: float, years: float) -> float:
    try:
        return float(f"{value * (1 + rate) ** years:.12g}")
    except OverflowError:
        raise PackError("over these years, that trend grows beyond any number") from None


def _rate(trend: str | float) -> float:
    if isinstance(trend, str):
        found = _TREND.fullmatch(trend.strip().lower())
        size = numbers.parse(found["size"].replace(" ", ""), ".") if found else None
        if not found or not isinstance(size, float) or (size < 0 and (found["falls"] or found["rises"])):
            raise PackError(f"'{trend}' can't be read as a trend; type one like 'falls 4 % a year' or '+2.5 %'")
        trend = -size / 100 if found["falls"] else size / 100
    if not -1 < trend <= 10:
        raise PackError("a trend must fall by less than 100 % a year, and rise by 1,000 % at most")
    return trend
