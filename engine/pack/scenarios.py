"""Scenarios: lists of changes, applied in order on top of the base pack or of another scenario."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from engine.pack.assumed import carried_over
from engine.pack.cells import clean_table
from engine.pack.change import Change, span_of
from engine.pack.changing import ChangeError, change_of, changed
from engine.pack.conditions import Condition, write_conditions
from engine.pack.mill import mill_of
from engine.pack.names import fold, hint, match_word, nearest
from engine.pack.pack import Pack, format_of, given_tables, notes_of, problem_in, table_in, with_tables
from engine.pack.periods import forecast_of
from engine.pack.problems import PackError
from engine.pack.schema import ScenarioChange
from engine.wording.words import listed


def scenario_named(pack: Pack, name: str) -> str:
    for known in pack.scenarios:
        if fold(known) == fold(name):
            return known
    others = f"; the pack has {listed(pack.scenarios)}" if pack.scenarios else "; the pack has none"
    message = f"no scenario '{name}'{hint(nearest(name, pack.scenarios)) or others}"
    raise PackError([problem_in(pack, "scenarios", message, name)])


def change_rows(pack: Pack, name: str) -> list[ScenarioChange]:
    """The rows of scenario_changes behind a scenario, those of the scenarios that it is based on first."""
    scenarios = {row.scenario: row for row in mill_of(pack).scenarios}
    chain = [scenario_named(pack, name)]
    while (base := scenarios[chain[0]].based_on) in scenarios and base:
        if base in chain:
            message = f"'{chain[0]}' is based on '{base}', which leads back to it"
            raise PackError([mill_of(pack).error(scenarios[chain[0]], "based_on", message)])
        chain.insert(0, base)
    changes = mill_of(pack).changes_of
    return [row for scenario in chain for row in changes[scenario]]


def apply_scenario(pack: Pack, name: str | None) -> Pack:
    """The pack as a scenario has it. Raises PackError naming each change that can't be made."""
    rows = change_rows(pack, name) if name is not None else []
    result, faults = _applied(pack, [change_of(row) for row in rows], keep_format=True)
    if faults:
        raise PackError(mill_of(pack).error(rows[index], fault.field, str(fault)) for index, fault in faults.items())
    return carried_over(pack, result, (row.value for row in rows if row.action == "set")) if rows else result


def apply_changes(pack: Pack, changes: Iterable[Change]) -> Pack:
    result, faults = _applied(pack, list(changes), keep_format=False)
    for fault in faults.values():
        raise PackError(str(fault))
    return result


def _applied(pack: Pack, changes: Sequence[Change], keep_format: bool) -> tuple[Pack, dict[int, ChangeError]]:
    """The pack with every change that can be made, and by position what is wrong with the others."""
    result, faults, deferred = pack, dict[int, ChangeError](), dict[int, int]()
    for index, change in enumerate(changes):
        try:
            if any(span_of(change)) and match_word(change.table, ["periods"]):
                change = _for_those_periods(result, change)
            if _follows_forecast(result, change):
                result = _on_top_of_forecast(result, change)
                deferred[len(table_in(result, "period_changes").cells) - 1] = index
                continue
            new = changed(result, change)
            if keep_format and format_of(new) is not format_of(pack):
                raise ChangeError("value", "a scenario can't change the pack's format")
            result = new
        except ChangeError as error:
            faults[index] = error
    if deferred:
        faults |= {deferred[row]: fault for row, fault in forecast_of(result).faults.items() if row in deferred}
    # A change builds on the cells as they were read, so the doubts about that reading still stand.
    if notes_of(result) != notes_of(pack):
        result = Pack(given_tables(result), notes_of(pack))
    return result, dict(sorted(faults.items()))


def _for_those_periods(pack: Pack, change: Change) -> Change:
    """A change to the periods table, such as a budget from 2030 on, is one to the rows of those periods."""
    names, (first, last) = [row.period for row in mill_of(pack).periods], span_of(change)
    if change.action == "add_row" or not {first, last} <= {"", *names}:
        return change
    within = names[names.index(first) if first else 0 : names.index(last) + 1 if last else None]
    others = write_conditions(Condition("period", name, "!=") for name in names if name not in within)
    where = ";".join(filter(None, (change.where, others)))
    return Change(change.table, where, change.column, change.action, change.value)


def _follows_forecast(pack: Pack, change: Change) -> bool:
    """A change for all periods, to a table that the forecast leaves alone, can be made to the table itself."""
    if any(span_of(change)):
        return True
    tables = format_of(pack).changeable
    table = match_word(change.table, tables)
    if "period_changes" not in given_tables(pack) or table in (None, "periods") or not mill_of(pack).periods:
        return False
    if (table, change.action) == ("settings", "add_row"):  # no forecast can be about a setting that isn't there
        return False
    return table in {match_word(name, tables) for name in {row.table for row in mill_of(pack).period_changes}}


def _on_top_of_forecast(pack: Pack, change: Change) -> Pack:
    names = {fold(row.period): row.period for row in mill_of(pack).periods}
    first, last = span_of(change)
    for field, name in (("from_period", first), ("to_period", last)):
        if name and fold(name) not in names:
            raise ChangeError(field, f"no period '{name}'{hint(nearest(name, names.values()))}")
    table = table_in(pack, "period_changes")
    row = {
        "period": names[fold(first)] if first else next(iter(names.values())),
        "table": change.table,
        "where": change.where,
        "column": change.column,
        "action": change.action,
        "value": change.value,
        "to_period": last and names[fold(last)],
        "on_top": "yes",
    }
    lines = table.lines and (*table.lines, table.lines[-1] + 1)
    return with_tables(pack, [replace(table, cells=table.cells + clean_table(table.like([row])).cells, lines=lines)])
