"""Which options of a source count as sorted, and what they cost over its unsorted wood."""

import math
from collections.abc import Iterator
from statistics import fmean

from engine.pack.change import Change
from engine.pack.mill import Mill
from engine.pack.schema import SortingOption
from engine.pack.where import write_where


def _grade_count(mill: Mill, row: SortingOption) -> float:
    return len(mill.grades_of[row.source, row.option]) or math.inf


def _mean_cost(mill: Mill, source: str, option: str) -> float:
    grades = mill.grades_of[source, option]
    share = sum(grade.share for grade in grades)
    return sum(grade.share * grade.cost for grade in grades) / share if share else 0.0


def unsorted_option(mill: Mill, source: str) -> str:
    """The option with the fewest grades, and of those the cheapest."""
    rows = mill.options_of[source]
    return min(rows, key=lambda row: (_grade_count(mill, row), _mean_cost(mill, source, row.option))).option


def sorted_options(mill: Mill) -> dict[str, list[str]]:
    """For each source that has a choice, the options that yield more grades than its unsorted one."""
    found = {}
    for source, rows in mill.options_of.items():
        fewest = min(_grade_count(mill, row) for row in rows)
        if options := [row.option for row in rows if len(mill.grades_of[source, row.option]) > fewest]:
            found[source] = options
    return found


def _premiums(mill: Mill, name: str) -> dict[str, dict[str, float]]:
    """By source, what a unit of wood costs under each sorted option, over its cost unsorted."""
    premiums = {}
    for source, options in sorted_options(mill).items():
        if name not in ("", source):
            continue
        unsorted = _mean_cost(mill, source, unsorted_option(mill, source))
        costs = {option: cost for option in options if (cost := _mean_cost(mill, source, option)) > 0}
        if costs and unsorted > 0:
            premiums[source] = {option: cost / unsorted - 1 for option, cost in costs.items()}
    return premiums


def level(mill: Mill, name: str) -> float:
    """The mean of the sources' dearest premiums."""
    dearest = [max(own.values()) for own in _premiums(mill, name).values()]
    return round(fmean([premium for premium in dearest if premium > 1e-6] or dearest), 9) if dearest else 0.0


def changes(mill: Mill, name: str, premium: float) -> Iterator[Change]:
    """The dearest sort of a source pays the premium, and the others keep their proportions to it.

    A sort that costs no more than unsorted wood has no proportion to keep, and moves by as many points.
    """
    today = level(mill, name)
    for source, own in _premiums(mill, name).items():
        for option, old in own.items():
            new = old * premium / today if min(today, old) > 1e-6 else old + premium - today
            where = write_where({"source": source, "option": option})
            yield Change("sorting_grades", where, "cost", "multiply", round(max(1 + new, 0) / (1 + old), 12))
