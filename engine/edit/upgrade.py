"""Bringing a pack to the latest format, with its plan unchanged."""

from contextlib import suppress
from dataclasses import replace

from engine.checks.newer_names import Clash, clashes
from engine.checks.own import marking, own_names
from engine.checks.unused import unused_problems
from engine.edit.names import read_change
from engine.edit.rows import put_rows, with_records
from engine.pack.change import Change
from engine.pack.conditions import write_conditions
from engine.pack.formats import LATEST
from engine.pack.names import fold, fold_word, match_word
from engine.pack.pack import Pack, format_of, given_tables, notes_of, table_in, with_tables
from engine.pack.problems import PackError, Problem, errors
from engine.pack.scenarios import apply_changes, apply_scenario
from engine.pack.spelling import unify_names
from engine.pack.table import cell_text


def upgrade(pack: Pack, *, rename: bool = False, adopt: bool = False) -> Pack:
    """The same mill in the latest format.

    Where a table, column or setting of the user's own has a name that this format uses, PackError lists them all;
    with `rename`, each becomes `my ...`. One that only resembles a new name is marked as the user's own.
    With `adopt`, those that aren't marked as the user's own take the format's meaning instead, so the plan may change.
    """
    if format_of(pack).number == LATEST:
        return pack
    own = [clash for clash in clashes(pack) if not adopt or fold(clash.mark) in own_names(pack)]
    renamed = {clash: _free_name(pack, clash) for clash in own}
    if renamed and not rename:
        raise PackError(
            Problem(f"your own '{clash.name}' would become '{new}'", clash.table, None, clash.column or None, mend=new)
            for clash, new in renamed.items()
        )
    misspelt = _markings(pack)
    for clash, new in renamed.items():
        pack = _renamed(pack, clash, new)
    pack = put_rows(pack, {"settings": [{"setting": "format", "value": float(LATEST)}]})
    if adopt:
        pack = unify_names(pack)
    return apply_changes(pack, [change for change in _markings(pack) if change not in misspelt])


def _markings(pack: Pack) -> dict[Change, None]:
    """What would mark each name that passes for a misspelling, in the pack or in one of its scenarios."""
    packs = [pack]
    for scenario in pack.scenarios:
        with suppress(PackError):
            packs.append(apply_scenario(pack, scenario))
    return {change: None for each in packs for problem in errors(unused_problems(each)) for change in problem.changes}


def _free_name(pack: Pack, clash: Clash) -> str:
    table = table_in(pack, clash.table)
    taken = {
        fold_word(cell_text(name)) for name in (*given_tables(pack), *table.columns, *(row[0] for row in table.cells))
    }
    name = f"my {clash.name}"
    while fold_word(name) in taken:
        name = f"my {name}"
    return name


def _renamed(pack: Pack, clash: Clash, new: str) -> Pack:
    table, mark = table_in(pack, clash.table), f"own: {clash.mark}"
    if clash.column or clash.setting:
        changes = [_followed(pack, clash, new, change) for change in table_in(pack, "scenario_changes").records()]
        pack = with_records(pack, "scenario_changes", changes) if clash.table != "scenario_changes" else pack
    if clash.setting:
        cells = {position: new for position, name in enumerate(table.column("setting")) if name == clash.setting}
        pack = with_tables(pack, [table.with_cells("setting", cells)])
    elif clash.column:
        columns = tuple(new if column == clash.column else column for column in table.columns)
        pack = with_tables(pack, [replace(table, columns=columns)])
    else:
        others = {name: other for name, other in given_tables(pack).items() if name != clash.table}
        pack = Pack(others | {new: replace(table, name=new)}, notes_of(pack))
    settings = table_in(pack, "settings").records()
    pack = with_records(pack, "settings", [row for row in settings if fold(cell_text(row["setting"])) != fold(mark)])
    return apply_changes(pack, [marking(f"{clash.table}.{new}" if clash.column or clash.setting else new)])


def _followed(
    pack: Pack, clash: Clash, new: str, change: dict[str, str | float | None]
) -> dict[str, str | float | None]:
    """A scenario may choose rows by a column of the user's own, or change it."""
    table, conditions = read_change(pack, change)
    if table != clash.table:
        return change
    if clash.setting:
        meant = [replace(each, value=new) if match_word(each.value, [clash.setting]) else each for each in conditions]
    else:
        meant = [replace(each, column=new) if each.column == clash.column else each for each in conditions]
        if match_word(cell_text(change["column"]), [clash.column]):
            change = change | {"column": new}
    return change if meant == conditions else change | {"where": write_conditions(meant)}
