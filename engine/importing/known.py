"""The names that a study knows, and which of them a sheet's name may mean."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

from engine.checks.form import known_names
from engine.importing.vocabulary import words
from engine.pack.mill import grouped, mill_of
from engine.pack.names import fold, fold_word, nearest
from engine.pack.pack import Pack
from engine.pack.schema import HOMES, SCHEMA

MOST_COMPARED = 300
"""Among more names than this, a misspelling is looked for only in those that begin alike."""


@dataclass
class Names:
    """Those that one column of the format may hold."""

    kinds: dict[str, str]
    """Each name, and its kind if it has one."""
    aliases: dict[str, str] = field(default_factory=dict)
    """Other words for them, folded, as a product's name is for its only recipe."""
    _likely: dict[str, str | None] = field(default_factory=dict, repr=False)

    @cached_property
    def _folded(self) -> dict[str, str]:
        return {fold(name): name for name in self.kinds}

    def exact(self, text: str) -> str | None:
        return self._folded.get(fold(text))

    def within(self, text: str) -> str | None:
        """The one name that a title mentions."""
        found = [name for name in self.kinds if words(name).strip() and words(name) in words(text)]
        longest = [name for name in found if not any(name != other and words(name) in words(other) for other in found)]
        return longest[0] if len(longest) == 1 else None

    def likely(self, text: str) -> str | None:
        """`Zone 4` is never taken for `Zone 3`, nor `Sawmill C` for `Sawmill A`."""
        if text not in self._likely:
            self._likely[text] = self._closest(text)
        return self._likely[text]

    def _closest(self, text: str) -> str | None:
        if fold(text) in self.aliases:
            return self.aliases[fold(text)]
        names = list(self.kinds)
        if len(names) > MOST_COMPARED:
            names = [name for name in names if fold(name)[:3] == fold(text)[:3]]
        alike = [name for name in names if _marks(name) == _marks(text) or fold_word(name) == fold_word(text)]
        own = set(words(text).split())
        related = [name for name in alike if own and (own <= set(words(name).split()) or words(name) in words(text))]
        return related[0] if len(related) == 1 else nearest(text, alike[:MOST_COMPARED], 0.8)


def _marks(name: str) -> list[str]:
    return re.findall(r"\d+|(?<= )\w(?= )", words(name))


class Known:
    def __init__(self, pack: Pack) -> None:
        self.mill = mill_of(pack)
        self._names: dict[tuple[str, str], Names] = {}

    def of(self, table: str, name: str) -> Names:
        if (table, name) not in self._names:
            self._names[table, name] = self._gathered(table, name)
        return self._names[table, name]

    def _gathered(self, table: str, name: str) -> Names:
        column = SCHEMA[table].by_name[name]
        if column.refers:
            kinds = known_names(self.mill.pack, column)
        else:
            kinds = {getattr(row, name): getattr(row, "kind", "") for row in self.mill.rows(table)}
        kinds = {
            each: kind for each, kind in kinds.items() if each and (not column.kinds or kind in (*column.kinds, ""))
        }
        aliases = {}
        if name == "recipe":
            makers = grouped(self.mill.recipes, lambda row: row.output)
            aliases = {fold(output): rows[0].recipe for output, rows in makers.items() if len(rows) == 1}
        elif name == "group":
            aliases = {fold(row.product): row.group for row in self.mill.products}
        return Names(kinds, aliases)

    @cached_property
    def every(self) -> Names:
        """The names of all kinds."""
        lists: Iterable[Names] = (self.of(table, name) for name, table in HOMES.items() if SCHEMA[table].in_model)
        return Names({name: kind for names in lists for name, kind in names.kinds.items()})
