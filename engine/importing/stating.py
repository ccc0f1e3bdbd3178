"""The unit that a sheet gives a column: in its heading, or else in the block's title or notes."""

from engine.importing.blocks import Block, Heading
from engine.importing.converting import Sort, fits, sort_of
from engine.importing.mapping import AIDS, NAME, Reading
from engine.importing.measures import Measure, joined_units, measure_of, units_in
from engine.importing.vocabulary import time_named

_FOR_A_TIME = (Sort.VOLUME, Sort.YEARLY, Sort.CAPACITY)


def stated_unit(block: Block, reading: Reading) -> str:
    heading = block.heading(reading.heading)
    if not reading.field or reading.field in AIDS or sort_of(reading.field) is Sort.TEXT:
        return heading.unit
    sort = sort_of(reading.field)
    around = next(filter(None, (fitting_unit(text, sort) for text in (*block.titles, *block.notes))), "")
    own, general = measure_of(heading.unit), measure_of(around)
    unit = heading.unit or around
    if heading.unit and own and general and general.scale != 1 and own.scale == 1:
        unit = joined_units([around, heading.unit]) if not (general.top or general.bottom) else heading.unit
    elif own and general and sort is Sort.PRICE and own.currency and not own.bottom and own.scale == general.scale:
        unit = around
    return _with_time(block, heading, reading, unit) if sort in _FOR_A_TIME else unit


def fitting_unit(text: str, sort: Sort) -> str:
    """The first unit in a title or note that could be meant for figures of this sort."""
    for unit in units_in(text):
        measure = measure_of(unit)
        if measure and measure != Measure() and fits(measure, sort) and sort is not Sort.PLAIN:
            return unit.removeprefix("in ")
    return ""


def _with_time(block: Block, heading: Heading, reading: Reading, unit: str) -> str:
    """`Monthly volume (t)` is in t/month."""
    words = reading.pattern.replace(NAME, "") if reading.pattern else heading.text
    time, measure = time_named(words) or time_named(block.title), measure_of(unit)
    if not time or not measure or measure.time:
        return unit
    return f"{unit}/{time}" if time_named(words) else f"{unit or 'units'} a {time} or a year"
