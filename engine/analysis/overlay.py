"""A chosen scenario, laid on top of the futures of a hedged plan."""

from dataclasses import replace

from engine.checks.check import breaches
from engine.pack.changing import change_of
from engine.pack.mill import mill_of
from engine.pack.pack import Pack, problem_in
from engine.pack.problems import PackError, Problem, errors
from engine.pack.scenarios import apply_changes, apply_scenario
from engine.wording.words import listed


def lineage(pack: Pack, scenario: str | None) -> list[str]:
    """A scenario, preceded by those that it is based on. The pack has been checked, so they form no loop."""
    based_on = {row.scenario: row.based_on for row in mill_of(pack).scenarios}
    names: list[str] = []
    while scenario:
        names.insert(0, scenario)
        scenario = based_on[scenario]
    return names


def overlay(pack: Pack, futures: list[str], scenario: str | None) -> list[str]:
    """The scenarios whose changes go on top of the futures.

    What the chosen one inherits from a future stays in that future: a boom laid on a slump would leave no slump.
    """
    names: list[str] = []
    for name in lineage(pack, scenario):
        if name in futures:
            names.clear()
        else:
            names.append(name)
    return names


def overlaid(pack: Pack, future: str, on_top: list[str]) -> Pack:
    """The future's pack, with the changes of those scenarios that it isn't already based on."""
    result, inherited = apply_scenario(pack, future), lineage(pack, future)
    changes = mill_of(pack).changes_of
    rows = [row for name in on_top if name not in inherited for row in changes[name]]
    if not rows:
        return result
    problems: list[Problem] = []
    for row in rows:
        try:
            result = apply_changes(result, [change_of(row)])
        except PackError as error:
            problems.append(problem_in(pack, "scenario_changes", error.problems[0].message, row=row.row_number))
    if problems := problems or errors(breaches(result)):
        place = f"with the scenario '{on_top[-1]}' on top of the future '{future}'"
        raise PackError([replace(problem, message=f"{place}, {problem.message}", mend=None) for problem in problems])
    return result


def scenario_use(pack: Pack, futures: list[str], scenario: str) -> tuple[str, str]:
    """What became of the chosen scenario: a code for programs, and a sentence."""
    if scenario in futures:
        return "is_a_future", (
            f"The scenario '{scenario}' is one of the futures, so it gives the base plan and changes no other future."
        )
    words = f"The scenario '{scenario}' applies on top of every future, and to the base plan."
    if parents := [name for name in lineage(pack, scenario) if name in futures]:
        words += f" What it inherits from the future '{parents[-1]}' isn't carried into the other futures."
    if heirs := [f"'{name}'" for name in futures if scenario in lineage(pack, name)]:
        words += f" It is already the base of {listed(heirs)}, and isn't applied there again."
    return "on_every_future", words
