"""Proposing which column of a table each column of a block fills."""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

from engine.importing.blocks import JOINT, Block
from engine.importing.converting import Sort, fits, sort_of
from engine.importing.mapping import DENSITY, MOISTURE, NAME, ROW_UNIT, Reading, fields_of
from engine.importing.measures import HOURS, Measure, measure_of, units_in
from engine.importing.sheets import possible_numbers
from engine.importing.vocabulary import OTHER, figure_named, may_be_total, texts_named, words
from engine.pack.names import fold_word

_LEAST, _MOST = "minimum contract", "maximum volume capacity"
_FIGURES = {
    "purchases": {"cost": "price cost speed", "min_volume": _LEAST, "max_volume": _MOST, "actual": "actual"},
    "demand": {
        "price": "price speed",
        "transport_cost": "freight",
        "min_volume": _LEAST,
        "max_volume": _MOST,
        "actual": "actual",
    },
    "sorting_grades": {"share": "share", "cost": "cost price"},
    "sorting_options": {"min_volume": _LEAST, "max_volume": _MOST, "fixed_cost": "fixed cost", "actual": "actual"},
    "recipe_inputs": {"quantity": "usage share volume speed"},
    "recipe_byproducts": {"quantity": "share volume usage"},
    "recipe_systems": {"speed": "speed capacity volume maximum", "variable_cost": "cost"},
    "recipe_equipment": {"usage": "usage hours"},
    "recipe_blends": {"min_share": "minimum", "max_share": "maximum"},
    "recipes": {
        "variable_cost": "cost",
        "fixed_cost": "fixed",
        "min_output": "minimum",
        "max_output": "maximum capacity",
        "actual": "actual",
    },
    "systems": {
        "fixed_cost": "fixed",
        "capital_cost": "capital",
        "closure_cost": "closure",
        "idle_cost": "idle",
        "life_years": "life",
    },
    "system_equipment": {"capacity": "hours capacity maximum"},
    "conversions": {"quantity": "usage", "variable_cost": "cost", "fixed_cost": "fixed", "max_output": _MOST},
    "converters": {"min_volume": _LEAST, "max_volume": _MOST},
    "haulage": {"cost": "freight cost price speed", "max_volume": _MOST},
    "disposal": {"cost": "cost price", "max_volume": _MOST},
    "transport": {"cost": "freight"},
    "prices": {"price": "price"},
    "sites": {"fixed_cost": "fixed"},
}
"""The sorts of figure that each column takes, the most likely first. A table's first column is a bare matrix's."""

_BY_NAME, _BY_WORDS, _BY_TITLE, _BY_UNIT, _BY_DEFAULT = 2.5, 2.0, 1.5, 1.0, 0.5


class _Bid(NamedTuple):
    score: float
    field: str
    keys: tuple[str, ...]


def propose_fields(
    block: Block, table: str, readings: list[Reading], free: set[str], sure_only: bool = False
) -> tuple[list[Reading], float]:
    """The readings, with fields for those of the `free` columns that the table has a use for; and how well they fit."""
    groups = defaultdict(list)
    for each in readings:
        if each.heading in free and not block.heading(each.heading).is_total:
            is_money = bool((measure_of(block.heading(each.heading).unit) or Measure()).currency)
            groups[each.pattern or each.heading, is_money].append(each)
    bids = defaultdict(list)
    for group in groups.values():
        bid = _bid(block, table, group, len(groups))
        if bid and (bid.score >= _BY_WORDS - 0.5 or not sure_only):
            bids[bid.field].append(bid)
    chosen, score = dict[str, str](), 0.0
    for field, rivals in bids.items():
        best = max(rivals).score
        winners = [bid for bid in rivals if bid.score == best]
        score += best
        if len(winners) == 1:  # between this year's price and next year's, only the user can choose
            chosen |= dict.fromkeys(winners[0].keys, field)
    if table == "purchases":
        chosen |= _haulage_on_top(block, readings, free, chosen)
    return [replace(each, field=chosen.get(each.heading, each.field)) for each in readings], score


def _bid(block: Block, table: str, group: list[Reading], rivals: int) -> _Bid | None:
    heading, pattern = block.heading(group[0].heading), group[0].pattern
    keys, text = tuple(each.heading for each in group), pattern.replace(NAME, "") if pattern else heading.text
    unit = measure_of(heading.unit or _unit_around(block)) or Measure()
    own_unit = measure_of(heading.unit) or Measure()
    for field in fields_of(table):
        name, sort = field.partition(".")[2], sort_of(field)
        if fold_word(text) == fold_word(name) and fits(own_unit, sort) and (heading.has_figures or sort is Sort.TEXT):
            return _Bid(_BY_NAME, field, keys)
    if not heading.has_figures:
        named = (f"{table}.{name}" for name in texts_named(text) if f"{table}.{name}" in fields_of(table))
        return next((_Bid(_BY_TITLE, field, keys) for field in named), None)
    figure, score = _figure(text), _BY_WORDS
    if figure:
        unit = own_unit
    elif pattern or not words(text).strip() or rivals == 1:
        figure, score = figure_named(block.title) or figure_named(block.page.name), _BY_TITLE
    if figure == OTHER and score == _BY_WORDS:
        return None
    columns = {f"{table}.{name}": sorts.split() for name, sorts in _FIGURES.get(table, {}).items()}
    columns = {field: sorts for field, sorts in columns.items() if _suits(unit, field, figure)}
    for field, sorts in columns.items():
        if figure in sorts:
            bonus = 0.3 * (" delivered " in words(text)) - 0.1 * sorts.index(figure) - 0.3 * may_be_total(text)
            return _Bid(score + bonus, field, keys)
    if figure and score == _BY_WORDS:
        return None
    if not pattern and words(text).strip() and not heading.unit:
        return None
    for field, sorts in columns.items():
        if _figure_of_unit(unit) in sorts:
            return _Bid(_BY_UNIT, field, keys)
    first = next(iter(_FIGURES.get(table, {})), "")
    return _Bid(_BY_DEFAULT, f"{table}.{first}", keys) if pattern and f"{table}.{first}" in columns else None


def _figure(text: str) -> str:
    """Of `Freight` under `Volume`, where the upper heading was only carried over, the lower one decides."""
    last = figure_named(text.rpartition(JOINT)[2])
    return (
        last if last in ("price", "cost", "freight", OTHER) and figure_named(text) != "freight" else figure_named(text)
    )


def _suits(unit: Measure, field: str, figure: str) -> bool:
    sort = sort_of(field)
    if figure == "speed" and sort is Sort.PRICE:  # a rate is a price only if it is in money
        return bool(unit.currency) and fits(unit, sort)
    if figure != "speed" and sort is Sort.SPEED and figure in ("capacity", "volume", "maximum"):
        return bool(unit.time) and fits(unit, sort)
    if figure == "cost" and sort is Sort.YEARLY:
        return bool(unit.time or unit.scale > 1) and fits(unit, sort)
    return fits(unit, sort) or (sort is Sort.SPEED and figure == "speed" and not unit.currency)


def _unit_around(block: Block) -> str:
    """The unit of a title that has but one, or that all the rows of a turned block share."""
    units = {line.unit for line in block.lines} - {""} or {unit for text in block.titles for unit in units_in(text)}
    return units.pop() if len(units) == 1 else ""


def _figure_of_unit(unit: Measure) -> str:
    if unit.currency:
        return "price"
    if unit.percent:
        return "share"
    if unit.top and unit.top.dimension == HOURS:
        return "hours"
    if unit.bottom:
        return "usage"
    if unit.time in ("hour", "day"):
        return "speed"
    return "volume" if unit.top or unit.scale > 1 else ""


def _haulage_on_top(block: Block, readings: list[Reading], free: set[str], chosen: dict[str, str]) -> dict[str, str]:
    """A purchase's cost is delivered, so freight is added to a price that doesn't say that it is."""
    prices = [key for key, field in chosen.items() if field == "purchases.cost"]
    if not prices or any(" delivered " in words(key) or may_be_total(key) for key in prices):
        return {}
    parts = [each for each in readings if each.heading in free and figure_named(each.heading) == "freight"]
    fitting = (each for each in parts if (unit := measure_of(block.heading(each.heading).unit)) and unit.currency)
    return {each.heading: "purchases.cost" for each in fitting}


def with_aids(block: Block, readings: list[Reading], free: set[str]) -> list[Reading]:
    """Moisture, density and each row's unit fill no table, but serve the conversions."""
    result = []
    for each in readings:
        heading = block.heading(each.heading)
        if each.heading in free and not each.field and not each.pattern:
            if heading.has_figures and figure_named(heading.text) in (MOISTURE, DENSITY):
                each = replace(each, field=figure_named(heading.text))
            elif block.holds_units(heading):
                each = replace(each, field=ROW_UNIT)
        result.append(each)
    return result


def with_percentages(block: Block, readings: list[Reading]) -> list[Reading]:
    """Shares that have no unit, and add up to 100 along each row or down each column, are proposed as percentages."""
    bare = [
        each
        for each in readings
        if each.field in ("recipe_inputs.quantity", "sorting_grades.share") and not block.heading(each.heading).unit
    ]
    columns = [[sum(possible_numbers(cell.value)[:1]) for cell in block.column(each.heading)] for each in bare]
    across, down = [sum(row) for row in zip(*columns)], [sum(column) for column in columns]
    hundreds = [
        sums for sums in (across, down) if any(sums) and all(abs(each - 100 * round(each / 100)) < 1 for each in sums)
    ]
    if _unit_around(block) or not any(max(sums) > 99 for sums in hundreds):
        return readings
    return [replace(each, unit="%") if each in bare else each for each in readings]
