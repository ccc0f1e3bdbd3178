"""The periods: the data of each, its weight, and the one-off costs that link them."""

from contextlib import suppress
from itertools import accumulate
from math import inf

from engine.pack.change import Change
from engine.pack.changing import ChangeError, changed
from engine.pack.mill import mill_of
from tests.reference.program import ones
from tests.reference.year import Year


def present_value(rate, start, years):
    """Of 1 at the end of each year."""
    return ((1 + rate) ** -start - (1 + rate) ** -(start + years)) / rate if rate else years


def pmt(rate, years, cost):
    return cost * rate / (1 - (1 + rate) ** -years) if rate else cost / years


def scenario_rows(pack, name):
    if not name:
        return []
    (scenario,) = (row for row in mill_of(pack).rows("scenarios") if row.scenario == name)
    own = [row for row in mill_of(pack).rows("scenario_changes") if row.scenario == name]
    return scenario_rows(pack, scenario.based_on) + own


def with_changes(pack, rows):
    """A change is passed over in a period that lacks the rows that it is about."""
    for row in rows:
        with suppress(ChangeError):
            pack = changed(pack, Change(row.table, row.where, row.column, row.action, row.value))
    return pack


def packs_by_period(pack, scenario):
    """The base tables, then the periods' changes so far, then the scenario's."""
    names = [row.period for row in mill_of(pack).rows("periods")]
    forecast, own = mill_of(pack).rows("period_changes"), scenario_rows(pack, scenario)
    if not names:
        return [with_changes(pack, own)]

    def holds(period, first, last):
        return names.index(first or names[0]) <= names.index(period) <= names.index(last or names[-1])

    packs = []
    for period in names:
        begun = [row for row in forecast if holds(period, row.period, row.to_period)]
        rows = [row for name in names for row in begun if row.period == name and row.on_top != "yes"]
        rows += [row for row in begun if row.on_top == "yes"]
        rows += [row for row in own if holds(period, row.from_period, row.to_period)]
        packs.append(with_changes(pack, rows))
    return packs


def add_timeline(program, pack, scenario, probability=1.0):
    """Adds a year for each period, and gives them back."""
    packs = packs_by_period(pack, scenario)
    periods, rate = mill_of(packs[0]).rows("periods"), packs[0].setting("discount_rate")
    *starts, end = accumulate([row.years for row in periods] or [1], initial=0)
    weights = [present_value(rate, start, row.years) for start, row in zip(starts, periods)] or [1.0]
    years = [Year(program, own, probability * weight) for own, weight in zip(packs, weights)]

    def one_off(cost, life, start):
        counted = present_value(rate, start, min(life, end - start)) if periods else 1.0
        return program.flow(-probability * counted * pmt(rate, life, cost), 0, 1)

    spent = [[] for _ in years]
    for t, (year, start) in enumerate(zip(years, starts)):
        for row in year.table("systems"):
            has, first = year.has[row.system], int(row.existing == "yes")
            history = [[program.flow(0, first, first)], *(each.has[row.system] for each in years[:t])]
            had = history[-1]
            for earlier in history[:-1]:  # had then, gone by the last period, and back now
                program.row([*ones(earlier), *ones(had, -1), *ones(has)], -inf, 1)
            if row.capital_cost and row.existing != "yes":
                built = one_off(row.capital_cost, row.life_years, start)
                one_without_other(program, built, has, had)
                spent[t].append((built, row.capital_cost))
            if row.closure_cost:
                closed = one_off(row.closure_cost, row.life_years, start)
                one_without_other(program, closed, had, year.lines[year.line_of(row)])
    for terms, row in zip(spent, periods):
        program.row(terms, -inf, row.capital_budget)
    program.row([term for terms in spent for term in terms], -inf, packs[0].setting("capital_budget"))
    return years


def one_without_other(program, event, one, other):
    """The event is 1 exactly if the first sum is 1 and the second is 0."""
    program.row([(event, 1), *ones(one, -1), *ones(other)], 0, inf)
    program.row([(event, 1), *ones(one, -1)], -inf, 0)
    program.row([(event, 1), *ones(other)], -inf, 1)
