"""What a user has marked as their own, by a setting such as `own: demand.region`, and hears no more about."""

import re
from dataclasses import replace

from engine.pack.change import Change
from engine.pack.mill import mill_of
from engine.pack.names import fold
from engine.pack.pack import Pack
from engine.pack.problems import Problem
from engine.pack.where import write_where

_MARK = re.compile(r"own\s*:(.+)", re.IGNORECASE)


def is_mark(setting: str) -> bool:
    return bool(_MARK.fullmatch(setting))


def own_names(pack: Pack) -> set[str]:
    """Each marked table, file, or `table.column`, folded."""
    marks = (_MARK.fullmatch(row.setting) for row in mill_of(pack).settings)
    return {fold(mark[1]) for mark in marks if mark}


def marking(name: str) -> Change:
    return Change("settings", write_where({"setting": f"own: {name}"}), action="add_row")


def unless_own(pack: Pack, name: str, problem: Problem) -> list[Problem]:
    """The problem, with the change that would mark its subject; or nothing if that has been made."""
    return [] if fold(name) in own_names(pack) else [replace(problem, changes=(marking(name),))]
