"""Everything that is wrong with a pack, at once."""

import re
from dataclasses import replace

from engine.checks.changes import change_warnings, forecast_warnings
from engine.checks.company import company_problems
from engine.checks.forecast import forecast_problems, period_problems, too_large
from engine.checks.form import form_problems, newer_format
from engine.checks.rules import rule_problems
from engine.checks.sense import sense_warnings
from engine.checks.unused import reading_notes
from engine.pack.mill import mill_of
from engine.pack.pack import Pack
from engine.pack.periods import has_periods, stretches_of
from engine.pack.problems import PackError, Problem, errors, in_period
from engine.pack.scenarios import apply_scenario, change_rows
from engine.pack.schema import SCHEMA


def check(pack: Pack) -> list[Problem]:
    """The errors of a pack and of each of its scenarios, then the warnings."""
    if refusal := newer_format(pack) or too_large(pack):
        return refusal
    found = mill_problems(pack)
    places = {(problem.table, problem.row, problem.column) for problem in errors(found)}
    sound_periods = not any(problem.table == "periods" for problem in errors(found))
    for name in pack.scenarios if sound_periods else ():
        try:
            applied = apply_scenario(pack, name)
            more = [in_scenario(_as_typed(each, pack, name, applied), name) for each in errors(breaches(applied))]
        except PackError as error:
            more = error.problems
        if not more:
            found += change_warnings(pack, name)
        more = [problem for problem in more if (problem.table, problem.row, problem.column) not in places]
        places |= {(problem.table, problem.row, problem.column) for problem in more}
        found += more
    return sorted(found, key=lambda problem: problem.severity)


def _as_typed(problem: Problem, pack: Pack, scenario: str, applied: Pack) -> Problem:
    """A scenario's timed changes join the forecast, in rows that the user never sees. Point to the scenario's own."""
    if problem.table != "period_changes":
        return problem
    added = mill_of(applied).period_changes[len(mill_of(pack).period_changes) :]
    at_fault = [(row.period, row.where, row.column, row.action) for row in added if row.row_number == problem.row]
    for row in change_rows(pack, scenario):
        if (row.from_period, row.where, row.column, row.action) in at_fault:
            return mill_of(pack).error(row, "from_period", problem.message)
    return problem


def mill_problems(pack: Pack) -> list[Problem]:
    """The problems of the pack as it stands, its scenarios unapplied."""
    found = breaches(pack)
    timely = () if errors(found) else forecast_warnings(pack)
    return [*found, *reading_notes(pack), *_own_warnings(pack, errors(found)), *timely]


def _own_warnings(pack: Pack, faults: list[Problem]) -> list[Problem]:
    """The warnings, less those that only follow from a missing table or column, or from a misspelt name."""
    if any(fault.row is None and _loses_names(fault) for fault in faults):
        return []
    meant = {fault.mend for fault in faults if fault.mend and fault.row}
    return [
        each for each in sense_warnings(mill_of(pack)) if meant.isdisjoint(re.findall(r"'(.+?)'(?!\w)", each.message))
    ]


def _loses_names(fault: Problem) -> bool:
    if fault.table not in SCHEMA or fault.column is None:
        return True
    column = SCHEMA[fault.table].by_name.get(fault.mend or fault.column)
    return column is not None and column.type == "name"


def breaches(pack: Pack) -> list[Problem]:
    """Those of the pack's own tables; or if these are sound, those that its forecast brings, each once."""
    found = too_large(pack) or _breaches_now(pack)
    if errors(found) or not has_periods(pack):
        return found
    found += forecast_problems(pack)
    places, before = set(), None
    for stretch in stretches_of(pack):
        for problem in errors(_breaches_now(stretch.pack)) if stretch.pack is not before else ():
            if (place := (problem.table, problem.row, problem.column)) not in places:
                places.add(place)
                found.append(in_period(problem, stretch.name))
        before = stretch.pack
    return found


def _breaches_now(pack: Pack) -> list[Problem]:
    mill = mill_of(pack)
    return [*form_problems(pack), *rule_problems(mill), *company_problems(mill), *period_problems(pack)]


def in_scenario(problem: Problem, scenario: str) -> Problem:
    return replace(problem, message=f"in scenario '{scenario}', {problem.message}", mend=None)


def prepare(pack: Pack, scenario: str | None) -> tuple[Pack, list[Problem]]:
    """The pack with a scenario applied, and its warnings. Raises PackError, with every problem, if it has an error."""
    problems = check(pack)
    if errors(problems):
        raise PackError(problems)
    if scenario is None:
        return pack, problems
    applied = apply_scenario(pack, scenario)
    chain = dict.fromkeys(row.scenario for row in change_rows(pack, scenario))
    return applied, [*mill_problems(applied), *(found for name in chain for found in change_warnings(pack, name))]
