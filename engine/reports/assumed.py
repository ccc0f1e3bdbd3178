"""How the reports show the figures that were assumed."""

from dataclasses import replace

from engine.edit.assumed import assumed
from engine.pack.assumed import marks_of
from engine.pack.pack import Pack
from engine.reports.grids import Grid, grid_of
from engine.wording.words import counted

TITLE = "Assumed figures"


def caution(pack: Pack) -> list[str]:
    """A sentence for the first page, if any figure is assumed."""
    if not (count := len(marks_of(pack))):
        return []
    return [f"The plan rests on {counted(count, 'assumed figure')}, not the mill's own. '{TITLE}' has the list."]


def assumed_grid(pack: Pack) -> Grid:
    rows = assumed(pack)[["what", "value", "unit"]].to_numpy(object).tolist()
    return Grid(["Figure", "Assumed", "Unit"], [None, "exact", None], rows)


def input_grid(pack: Pack, name: str) -> Grid:
    """One of the pack's tables, without its blank columns."""
    table = pack.table(name).dropna(axis=1, how="all")
    cells = ((mark.position, list(table).index(mark.column)) for mark in marks_of(pack) if mark.table == name)
    return replace(grid_of(table, pack.setting("currency")), assumed=frozenset(cells))
