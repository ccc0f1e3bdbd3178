"""A table as a report shows it: headings in the mill's words, and a format for each column."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from engine.plan.headings import TITLES, column_format, presentable
from engine.wording.words import plain


@dataclass(frozen=True)
class Grid:
    headings: list[str]
    kinds: list[str | None]
    """Each column's `column_format`."""
    rows: list[list[Any]]
    totals: frozenset[int] = frozenset()
    """The rows that add others up."""
    is_crosswise: bool = False
    """Every column after the first is of one kind, such as a site."""
    assumed: frozenset[tuple[int, int]] = frozenset()
    """The row and column of each assumed figure."""

    def __len__(self) -> int:
        return len(self.rows)

    def head(self, count: int) -> "Grid":
        return replace(self, rows=self.rows[:count])

    def parts(self, most: int) -> Iterator["Grid"]:
        """A crosswise grid in pieces of at most so many columns, each after the first column."""
        if not self.is_crosswise:
            yield self
            return
        for start in range(1, len(self.headings), most):
            own = slice(start, start + most)
            rows = [row[:1] + row[own] for row in self.rows]
            yield replace(
                self, headings=self.headings[:1] + self.headings[own], kinds=self.kinds[:1] + self.kinds[own], rows=rows
            )


def grid_of(table: pd.DataFrame, currency: str) -> Grid:
    blank = {name: object for name in table if table[name].isna().all() and not column_format(table[name])}
    shown = presentable(table.astype(blank), currency)  # which can't take a column of text with nothing in it
    return Grid(list(shown.columns), [column_format(table[name]) for name in table], shown.to_numpy(object).tolist())


def title_of(name: str) -> str:
    return TITLES.get(name) or plain(name).capitalize()
