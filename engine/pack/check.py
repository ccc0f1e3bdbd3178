"""Everything that is wrong with a pack, at once."""

from dataclasses import replace

from engine.pack.check_form import form_problems, newer_format
from engine.pack.check_rules import rule_problems
from engine.pack.check_sense import doubts
from engine.pack.pack import Pack
from engine.pack.problems import PackError, Problem, errors
from engine.pack.scenarios import apply_scenario


def check(pack: Pack) -> list[Problem]:
    """The errors of a pack and of each of its scenarios, then the warnings."""
    if newer := newer_format(pack):
        return newer
    found = mill_problems(pack)
    places = {(problem.table, problem.row, problem.column) for problem in errors(found)}
    for name in pack.scenarios:
        try:
            more = [in_scenario(problem, name) for problem in errors(_breaches(apply_scenario(pack, name)))]
        except PackError as error:
            more = error.problems
        more = [problem for problem in more if (problem.table, problem.row, problem.column) not in places]
        places |= {(problem.table, problem.row, problem.column) for problem in more}
        found += more
    return sorted(found, key=lambda problem: problem.severity)


def mill_problems(pack: Pack) -> list[Problem]:
    """The problems of the pack as it stands, its scenarios unapplied."""
    return [*_breaches(pack), *pack._notes, *doubts(pack)]


def _breaches(pack: Pack) -> list[Problem]:
    return [*form_problems(pack), *rule_problems(pack)]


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
    return applied, mill_problems(applied)
