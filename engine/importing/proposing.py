"""Proposing what a block is. Each table is tried on it, both ways round, and the best fit is offered."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from engine.importing.blocks import Block
from engine.importing.fields import propose_fields, with_aids, with_percentages
from engine.importing.known import Known, Names
from engine.importing.mapping import (
    AIDS,
    COLUMN,
    CONSTANT,
    EACH,
    HEADING,
    NAME,
    ROW_UNIT,
    SECTION,
    SHEET,
    TABLES,
    TITLE,
    BlockMap,
    Reading,
    names_in,
    role_of,
)
from engine.importing.patterns import matrix_patterns
from engine.importing.vocabulary import figure_named, is_role_word, only_figure_words, roles_named, tables_named
from engine.pack.kinds import PULP_AND_PAPER, WOOD
from engine.pack.names import fold
from engine.pack.schema import SCHEMA

ENOUGH = 4.0
"""The least score of a proposal. Known names earn up to 3 for each key, and a heading's words 2."""

SAMPLE = 12
_COMMON = ("purchases", "demand", "recipe_inputs", "recipe_systems", "sorting_grades")
_RARE = ("prices", "transport", "recipe_byproducts", "recipe_blends", "disposal", "recipe_specs", "periods")
_USUAL_KINDS = {
    "purchases": (*WOOD, "non_fibre", "energy"),
    "demand": PULP_AND_PAPER,
    "recipe_inputs": (*WOOD, "pulp", "non_fibre", "energy"),
    "recipe_byproducts": ("residue", "emission"),
    "disposal": ("residue", "emission"),
}
_COMPANIONS = {
    "recipe_systems": ("systems", "recipes", "system_equipment"),
    "recipe_inputs": ("recipes",),
    "sorting_grades": ("sorting_options",),
    "systems": ("system_equipment",),
    "system_equipment": ("systems",),
}
"""The tables that a block's other columns often fill."""


class _Place(NamedTuple):
    """Where a block has names."""

    origin: str
    texts: tuple[str, ...]
    heading: str = ""


class _Fit(NamedTuple):
    score: float
    map: BlockMap


def left_out(block: Block, turned: bool = False) -> BlockMap:
    readings = tuple(Reading(each.key) for each in block.facing(turned).headings)
    return BlockMap(block.page.file, block.page.name, block.title, turned=turned, readings=readings)


def propose(block: Block, known: Known, table: str | None = None, turned: bool | None = None) -> BlockMap:
    """The user may have settled the table, or which way round the block is."""
    fits = []
    for way in (False, True) if turned is None else (turned,):
        if way and not block.turned:
            continue
        facing, blank = block.facing(way), left_out(block, way)
        strict, loose = (matrix_patterns(facing, known.every, unknown_too) for unknown_too in (False, True))
        for patterns in [strict] if strict == loose else [strict, loose]:
            start = replace(
                blank, readings=tuple(Reading(each.key, "", patterns.get(each.key, "")) for each in facing.headings)
            )
            fits += [_fit(facing, start, each, known) for each in ([table] if table else TABLES)]
    best = max(fits, key=lambda fit: fit.score, default=_Fit(0, left_out(block)))
    if best.score < ENOUGH and not table:
        return _as_facts(block.facing(bool(turned)), left_out(block, bool(turned)), known)
    facing, proposal = block.facing(best.map.turned), best.map
    for companion in _COMPANIONS.get(proposal.tables[0], ()):
        more = with_table(facing, proposal, companion, known)
        if any(each.table == companion for each in more.readings) and _is_safe(more, companion, known):
            proposal = more
    readings = with_aids(facing, list(proposal.readings), _free(proposal))
    return replace(proposal, readings=tuple(with_percentages(facing, readings)))


def with_table(block: Block, old: BlockMap, table: str, known: Known) -> BlockMap:
    """One more table for a block, filled from the columns that are free."""
    places = [each for each in _places(block, old.readings) if each.origin not in old.fills.values()]
    fills, _ = _keys(
        block, table, places, known, [name for name in SCHEMA[table].key if role_of(name) not in old.fills]
    )
    new = replace(old, tables=(*old.tables, table), fills={**fills, **old.fills})
    readings, _ = propose_fields(block, table, list(new.readings), _free(new, table), sure_only=True)
    return replace(new, readings=tuple(readings))


def _is_safe(proposal: BlockMap, table: str, known: Known) -> bool:
    """A system's capacity goes to its equipment only if it has one piece."""
    origins = [proposal.fills.get(role_of(name)) for name in SCHEMA[table].key]
    if None in origins:
        return False
    return EACH not in origins or all(len(known.mill.equipment_of[row.system]) <= 1 for row in known.mill.systems)


def _as_facts(block: Block, blank: BlockMap, known: Known) -> BlockMap:
    """A list of products with their moisture or density fills no table, but is of use."""
    readings = with_aids(block, list(blank.readings), _free(blank))
    names = known.of("products", "product")
    places = [each for each in _places(block, readings) if each.origin.startswith(COLUMN)]
    place = next((each for each in places if any(map(names.exact, each.texts))), None)
    if not place or not any(each.field in AIDS and each.field != ROW_UNIT for each in readings):
        return blank
    return replace(blank, fills={"product": place.origin}, readings=tuple(readings))


def _free(proposal: BlockMap, table: str = "") -> set[str]:
    """The columns that give nothing yet. A matrix is of use only to a table that takes the names in its headings."""
    origins = [proposal.fills.get(role_of(name), "") for name in SCHEMA[table].key] if table else []
    slots = sum(origin.startswith(HEADING) for origin in origins)
    return {
        each.heading
        for each in proposal.readings
        if not each.field
        and COLUMN + each.heading not in proposal.fills.values()
        and each.pattern.count(NAME) in (0, slots)
    }


def _fit(block: Block, start: BlockMap, table: str, known: Known) -> _Fit:
    places = _places(block, start.readings)
    fills, score = _keys(block, table, places, known, SCHEMA[table].key)
    proposal = replace(start, tables=(table,), fills=fills)
    readings, figures = propose_fields(block, table, list(start.readings), _free(proposal, table))
    if not any(each.field and each.pattern for each in readings):
        readings = [replace(each, pattern="") for each in readings]
        if any(origin.startswith(HEADING) for origin in fills.values()):
            score -= 6
    score += figures if figures else -10
    score += 1.5 * (table in tables_named(block.title)) + (table in tables_named(block.page.name))
    score += 0.5 * (table in _COMMON) - (table in _RARE) - 0.25 * start.turned
    used = {*fills.values(), *(COLUMN + each.heading for each in readings if each.field)}
    for place in places:
        if place.origin.startswith((COLUMN, HEADING)) and place.origin not in used:
            score -= 3 * _share(place.texts, _is_figure_word) + 1.5 * _share(place.texts, known.every.exact)
    return _Fit(score, replace(proposal, readings=tuple(readings)))


def _is_figure_word(text: str) -> bool:
    return bool(figure_named(text)) and (only_figure_words(text) or only_figure_words(text.split()[-1]))


def _share(texts: Iterable[str], test: Callable[[str], object]) -> float:
    found = [bool(test(text)) for text in texts]
    return sum(found) / len(found) if found else 0.0


def _sample(texts: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, texts)))[:SAMPLE]


def _places(block: Block, readings: Iterable[Reading]) -> list[_Place]:
    places = [
        _Place(COLUMN + each.key, _sample(cell.text for cell in block.column(each.key)[:200]), each.text)
        for each in block.headings
        if (is_role_word(each.text) and not each.unit and each is block.headings[0]) or not each.has_figures
        if not block.holds_units(each)
    ][:6]
    named = [names_in(each.pattern, block.heading(each.heading).text) or () for each in readings if each.pattern]
    for slot, texts in enumerate(zip(*named), start=1):
        places.append(_Place(f"{HEADING}{slot}", _sample(texts), block.corner))
    if block.lines[0].section:
        places.append(_Place(SECTION, _sample(line.section for line in block.lines)))
    if block.title:
        places.append(_Place(TITLE, block.titles))
    return [*places, _Place(SHEET, (block.page.name,))]


def _keys(
    block: Block, table: str, places: list[_Place], known: Known, keys: Iterable[str]
) -> tuple[dict[str, str], float]:
    """The best place for each of a table's names, with none used twice."""
    offers = {}
    for name in keys:
        scored = [(_naming(block, table, name, place, known), place.origin) for place in places]
        offers[role_of(name)] = [*sorted(scored, reverse=True)[:3], _without_a_place(table, name, known)]
    best: tuple[dict[str, str], float] = {}, -99.0
    for chosen in product(*offers.values()):
        taken = [origin for _, origin in chosen if origin and origin != EACH]
        score = sum(score for score, _ in chosen)
        if len(set(taken)) == len(taken) and score > best[1] and (taken or len(offers) < len(SCHEMA[table].key)):
            best = {role: origin for role, (_, origin) in zip(offers, chosen) if origin}, score
    return best


def _without_a_place(table: str, name: str, known: Known) -> tuple[float, str]:
    column, names = SCHEMA[table].by_name[name], known.of(table, name).kinds
    if not column.required:
        return 0.0, ""
    if name == "source" and len(names) == 1:
        return 0.5, CONSTANT + next(iter(names))
    spreads = (table, name) in (("demand", "group"), ("recipe_systems", "recipe"), ("system_equipment", "equipment"))
    return (-0.5, EACH) if spreads else (-2.0, "")


def _naming(block: Block, table: str, name: str, place: _Place, known: Known) -> float:
    """How likely it is that this place holds the names of this column."""
    names, role = known.of(table, name), role_of(name)
    is_new = SCHEMA[table].by_name[name].introduces
    if place.origin in (TITLE, SHEET):
        found = next(filter(None, map(names.within, place.texts)), None)
        if found:
            return 2.5 - 0.2 * (place.origin == SHEET) + _usual(table, role, [found], known)
        return -1.5 if is_new and place.origin == TITLE and role in ("customer", "supplier") else -9.0
    judged = [_judged(text, place, names, known) for text in place.texts]
    meant = [found for _, found in judged]
    score = sum(points for points, _ in judged) / max(len(judged), 1) + _usual(table, role, meant, known)
    roles = roles_named(place.heading)
    if role in roles:
        return score + (2.0 if place.origin.startswith(COLUMN) else 1.5)
    if place.heading and place.origin.startswith(COLUMN) and place.heading == block.headings[0].text:
        score += 0.1
    return score + (0.3 if is_new else 0.0 if any(meant) else -1.0) - 0.5 * bool(roles)


def _judged(text: str, place: _Place, names: Names, known: Known) -> tuple[float, str]:
    """What one text says for or against a place holding such names, and the name that it means."""
    if found := names.exact(text) or (place.origin == SECTION and names.within(text)):
        return 3.0, found
    if fold(text) in names.aliases:
        return 2.5, names.aliases[fold(text)]
    if known.every.exact(text) or _is_figure_word(text):
        return -3.0, ""
    if found := names.likely(text):
        return 2.0, found
    return 0.0, ""


def _usual(table: str, role: str, meant: list[str], known: Known) -> float:
    """Mills mostly buy wood and sell paper."""
    if role != "product" or table not in _USUAL_KINDS:
        return 0.0
    mill = known.mill
    kinds = [mill.kind_of(name) or next((row.kind for row in mill.members_of[name]), "") for name in meant]
    return _share(kinds, _USUAL_KINDS[table].__contains__)
