"""Laying a saved mapping over a new workbook, by its headings and titles, and saying what is different."""

from dataclasses import replace
from difflib import SequenceMatcher

from engine.importing.blocks import Block, Heading
from engine.importing.known import Names
from engine.importing.mapping import COLUMN, NAME, UNSETTLED, BlockMap, Reading, names_in
from engine.importing.measures import Measure, measure_of
from engine.importing.stating import stated_unit
from engine.importing.vocabulary import figure_named, may_be_total, undated
from engine.pack.names import fold
from engine.pack.problems import Problem


def pair(blocks: list[Block], saved: list[BlockMap]) -> dict[int, int]:
    """For the position of each block that a saved mapping is for, the position of that mapping."""
    scores = [(-_likeness(block, old), at, index) for at, block in enumerate(blocks) for index, old in enumerate(saved)]
    pairs: dict[int, int] = {}
    for score, at, index in sorted(scores):
        if score < 0 and at not in pairs and index not in pairs.values():
            pairs[at] = index
    return pairs


def _alike(one: str, other: str) -> float:
    """1 for the same words, and nearly that if only a date differs."""
    if fold(one) == fold(other):
        return 1.0
    return 0.95 * SequenceMatcher(None, undated(one), undated(other)).ratio()


def _likeness(block: Block, old: BlockMap) -> float:
    if old.turned and not block.turned:
        return 0.0
    now = {fold(each.key) for each in block.facing(old.turned).headings}
    kept = sum(fold(each.heading) in now for each in old.readings) / max(len(old.readings), 1)
    sheet, title = _alike(block.page.name, old.sheet), _alike(block.title, old.title)
    # A bare matrix of prices looks just like one of volumes: only its title or sheet tells them apart.
    says_what_it_is = any(each.field and each.pattern != NAME and fold(each.heading) in now for each in old.readings)
    same_place = title > 0.9 and (sheet > 0.9 or bool(old.title))
    if (same_place and kept > 0.25) or (says_what_it_is and kept >= (0.5 if sheet > 0.9 else 0.75)):
        return 2 * kept + sheet + 2 * title
    return 0.0


def follow(found: Block, old: BlockMap, names: Names) -> tuple[BlockMap, list[Problem]]:
    """The mapping for the block as it is now. A reading whose heading has gone stays in it, and stops the import."""
    block, page = found.facing(old.turned), found.page
    saved = {fold(each.heading): each for each in old.readings}
    readings, notes = [], []
    if old.is_used and min(_alike(page.name, old.sheet), _alike(block.title, old.title)) < 0.9:
        notes.append(page.warning(f"the block at {block.cells} is read as '{old.label}' was, since its headings agree"))
    for heading in block.headings:
        reading = saved.pop(fold(heading.key), None)
        if reading:
            reading = replace(reading, heading=heading.key)
        elif sibling := _sibling(heading, old, names):
            reading = replace(sibling, heading=heading.key)
            if reading.field:
                notes.append(
                    page.warning(f"'{heading.key}' is new, and is read like '{sibling.heading}'", heading.cell)
                )
        else:
            reading = Reading(heading.key)
            if old.is_used and not heading.is_total:
                notes.append(page.warning(f"the heading '{heading.key}' is new, and is not imported", heading.cell))
        readings.append(_with_unit(block, reading, notes))
    present = {(each.pattern, each.field) for each in readings if each.pattern}
    for gone in saved.values():
        if gone.field and (gone.pattern, gone.field) in present:
            notes.append(page.warning(f"the heading '{gone.heading}' has gone from '{old.label}'"))
        elif gone.field:
            readings.append(gone)
    spelt = {fold(COLUMN + each.key): COLUMN + each.key for each in block.headings}
    fills = {target: spelt.get(fold(origin), origin) for target, origin in old.fills.items()}
    now = replace(old, file=page.file, sheet=page.name, title=block.title, fills=fills, readings=tuple(readings))
    return now, notes


def _sibling(heading: Heading, old: BlockMap, names: Names) -> Reading | None:
    """The column of the matrix that a new one is like."""
    if not heading.has_figures or heading.is_total:
        return None
    alike = []
    for each in old.readings:
        found = names_in(each.pattern, heading.text) if each.pattern else None
        if found and all(names.exact(name) or not (figure_named(name) or may_be_total(name)) for name in found):
            alike.append(each)
    longest = max((len(each.pattern) for each in alike), default=0)
    alike = [each for each in alike if len(each.pattern) == longest]
    alike = [each for each in alike if measure_of(each.stated) == measure_of(heading.unit)] or [
        each for each in alike if not heading.unit or _is_money(each.stated) == _is_money(heading.unit)
    ]
    return alike[0] if len({each.field for each in alike}) == 1 else None


def _is_money(unit: str) -> bool:
    return bool((measure_of(unit) or Measure()).currency)


def _with_unit(block: Block, reading: Reading, notes: list[Problem]) -> Reading:
    """A new unit is followed, unless it has gone or the user had overruled the old one."""
    now = stated_unit(block, reading)
    same = fold(now) == fold(reading.stated) or (measure_of(now) and measure_of(now) == measure_of(reading.stated))
    if same or not reading.field:
        return reading
    if reading.unit or not now:
        return replace(reading, unit=UNSETTLED)
    was = f"was in {reading.stated}" if reading.stated else "had no unit"
    message = f"'{reading.heading}' {was}, and is now read in {now}"
    notes.append(block.page.warning(message, block.heading(reading.heading).cell))
    return reading
