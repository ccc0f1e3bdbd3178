"""The factor from a sheet's unit to the study's. What it would have to guess, it asks."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import Enum

from engine.importing.mapping import DENSITY, MOISTURE, column_of
from engine.importing.measures import AIR_DRY, DRY, GREEN, HOURS, MASS, SHORT_TON, VOLUME, Measure, Quantity, measure_of
from engine.importing.questions import Asker, Question
from engine.pack.columns import ONE_OFF, PER_PERIOD, PER_UNIT
from engine.pack.kinds import PULP_AND_PAPER
from engine.pack.schema import Product

AIR_DRY_SOLIDS = 0.9
"""An air-dry tonne is 90 % dry matter, by the trade's definition."""

LIMITS = {MOISTURE: (1.0, 90.0), DENSITY: (100.0, 1200.0)}
_IN_A_YEAR = {"": 1.0, "year": 1.0, "quarter": 4.0, "month": 12.0}
_MOST_IN_A_YEAR = {"week": 53.0, "day": 366.0, "shift": 1098.0, "hour": 8784.0}
_TONS = {"short": "Short tons, of 2,000 lb", "metric": "Metric tonnes, of 1,000 kg"}
_BASES = {GREEN: "Green tonnes", DRY: "Bone-dry tonnes", AIR_DRY: "Air-dry tonnes"}


class Sort(Enum):
    """What a column of the format holds, in words for a message."""

    PRICE = "money for each unit"
    YEARLY = "money a year"
    ONE_OFF = "a sum of money"
    VOLUME = "a volume"
    CAPACITY = "a capacity"
    RATIO = "an amount for each unit made"
    SHARE = "a share"
    SPEED = "a speed, in units an hour or a day"
    PLAIN = "a plain number"
    TEXT = "text"


class Unconvertible(Exception):
    """No factor would do. Its text says why."""


def sort_of(field: str) -> Sort:
    column = column_of(field)
    if not column.numeric:
        return Sort.TEXT
    if column.name.endswith("quantity"):
        return Sort.RATIO
    by_name = {"speed": Sort.SPEED, "capacity": Sort.CAPACITY}
    by_unit = {PER_UNIT: Sort.PRICE, PER_PERIOD: Sort.YEARLY, ONE_OFF: Sort.ONE_OFF, "units": Sort.VOLUME}
    return by_name.get(column.name) or (by_unit | {"0 to 1": Sort.SHARE}).get(column.unit, Sort.PLAIN)


def fits(unit: Measure, sort: Sort) -> bool:
    """Whether figures in this unit can be of this sort."""
    if unit == Measure() or sort is Sort.TEXT:
        return True
    if sort is Sort.PRICE:
        is_a_sum = unit.scale >= 1000 and not unit.bottom
        return not (unit.percent or unit.top or unit.time or is_a_sum)
    if sort in (Sort.YEARLY, Sort.ONE_OFF):
        return not (unit.percent or unit.top or unit.bottom or (unit.time and sort is Sort.ONE_OFF))
    if unit.currency:
        return False
    in_hours = bool(unit.top and unit.top.dimension == HOURS)
    if sort in (Sort.VOLUME, Sort.CAPACITY):
        return not (unit.percent or unit.bottom or (in_hours and sort is Sort.VOLUME))
    if sort is Sort.RATIO:
        return not (unit.time or in_hours) and (unit.scale == 1 or bool(unit.bottom))
    if sort is Sort.SHARE:
        return unit.percent or (unit.top == unit.bottom and unit.scale == 1 and not unit.time)
    if sort is Sort.SPEED:
        return unit.time in ("hour", "day") and not (unit.bottom or in_hours)
    return not unit.time


@dataclass(frozen=True)
class Converter:
    """For the figures of one row."""

    asker: Asker
    product: Product | None
    """What the row's volumes and prices count, where that is known."""
    output: Product | None
    """What a ratio is for each unit of."""
    facts: Mapping[str, float]
    """The moisture and density of `product`, as far as the workbook gives them."""

    def factor(self, unit: Measure, sort: Sort) -> float:
        if sort is Sort.PRICE:
            return unit.scale / self._units(unit.bottom, self.product)
        if sort is Sort.RATIO and unit.percent:
            return 0.01 * _size(self.output) / _size(self.product)
        if sort is Sort.RATIO:
            return unit.scale * self._units(unit.top, self.product) / self._units(unit.bottom, self.output)
        if sort is Sort.SPEED:
            return unit.scale * self._units(unit.top, self.product) / (24 if unit.time == "day" else 1)
        if sort is Sort.VOLUME:
            return unit.scale * self._units(unit.top, self.product) * self._in_a_year(unit.time)
        return unit.scale * (0.01 if unit.percent else 1) * self._in_a_year(unit.time)

    def _in_a_year(self, time: str) -> float:
        if time in _IN_A_YEAR:
            return _IN_A_YEAR[time]
        if time not in _MOST_IN_A_YEAR:
            raise Unconvertible(f"figures for a {time} can't be made yearly")
        text = f"Some figures are for one {time}. How many {time}s does the mill run in a year?"
        return self.asker.number("in a year", time, text, (1, _MOST_IN_A_YEAR[time]))

    def _units(self, stated: Quantity | None, product: Product | None) -> float:
        """How many of the product's own units one stated unit is."""
        if stated is None:
            return 1.0
        if product is None:
            if stated.size != 1:
                raise Unconvertible("the study doesn't show one unit that these figures should be in")
            return 1.0
        own = counted_in(product)
        if stated.dimension == own.dimension == MASS:
            stated = replace(stated, basis=stated.basis or own.basis)
        if own.dimension == MASS and not own.basis and (stated.basis or stated.dimension == VOLUME):
            own = replace(own, basis=self._basis(stated, product))
        if (stated.dimension, stated.basis) == (own.dimension, own.basis):
            return stated.size / own.size if stated.is_ton == own.is_ton else self._size(stated) / self._size(own)
        if {stated.dimension, own.dimension} - {MASS, VOLUME}:
            raise Unconvertible(f"'{product.product}' is counted in {product.unit}, and no factor leads there")
        if stated.dimension == MASS and not stated.basis:
            raise Unconvertible(f"'{product.product}' is counted in {product.unit}; are these green, dry or air-dry?")
        dry = self._dry_matter(stated, product) / self._dry_matter(own, product)
        return dry * (stated.size / own.size if stated.is_ton == own.is_ton else self._size(stated) / self._size(own))

    def _basis(self, stated: Quantity, product: Product) -> str:
        if stated.basis == AIR_DRY and product.kind in PULP_AND_PAPER:
            return AIR_DRY
        text = f"The study counts '{product.product}' in {product.unit}. Which tonnes are those?"
        return self.asker.ask(Question("basis", product.product, text, _BASES))

    def _size(self, quantity: Quantity) -> float:
        if not quantity.is_ton:
            return quantity.size
        answer = self.asker.ask(
            Question("ton", "ton", "Where the workbook or the study says 'ton', which is it?", _TONS)
        )
        return quantity.size * (SHORT_TON if answer == "short" else 1.0)

    def _dry_matter(self, quantity: Quantity, product: Product) -> float:
        """The dry tonnes in a tonne or a cubic metre."""
        if quantity.dimension == VOLUME:
            text = f"What is the basic density of '{product.product}', in dry kg for each solid m3?"
            return self._fact(DENSITY, product, text) / 1000
        if quantity.basis == GREEN:
            text = f"What is the moisture of '{product.product}', in % of its green weight?"
            return 1 - self._fact(MOISTURE, product, text) / 100
        return AIR_DRY_SOLIDS if quantity.basis == AIR_DRY else 1.0

    def _fact(self, topic: str, product: Product, text: str) -> float:
        if product is self.product and topic in self.facts:
            return self.facts[topic]
        return self.asker.number(topic, product.product, text, LIMITS[topic])


def counted_in(product: Product) -> Quantity:
    unit = measure_of(product.unit)
    if unit and unit.top and not unit.bottom:
        return replace(unit.top, size=unit.top.size * unit.scale)
    return Quantity(re.sub(r"s$", "", product.unit.lower()))


def _size(product: Product | None) -> float:
    """So that a percentage of a tonne is ten of an input that is counted in kg. Tons and tonnes go alike."""
    own = counted_in(product) if product else None
    return own.size if own and own.dimension == MASS and not 0.5 < own.size < 2 else 1.0
