"""The names in an older pack that a newer format gives a meaning to."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from engine.pack.formats import FORMATS, LATEST
from engine.pack.mill import mill_of
from engine.pack.names import match_word
from engine.pack.pack import Pack, format_of, given_tables, table_in
from engine.pack.where import read_where


class Clash(NamedTuple):
    """A table, a column or a setting of the user's own."""

    table: str
    column: str = ""
    setting: str = ""

    @property
    def name(self) -> str:
        return self.setting or self.column or self.table

    @property
    def mark(self) -> str:
        """As an `own:` setting spells it."""
        return f"{self.table}.{self.name}" if self.column or self.setting else self.table


def clashes(pack: Pack) -> Iterator[Clash]:
    own, latest = format_of(pack), FORMATS[LATEST]
    if own is latest:
        return
    for name, table in given_tables(pack).items():
        if table.schema is None:
            if match_word(name, latest.tables.keys() - own.tables.keys()):
                yield Clash(name)
            continue
        new = latest.tables[name].by_name.keys() - table.known.keys()
        yield from (Clash(name, column) for column in table.columns[len(table.known) :] if match_word(column, new))
    for name in dict.fromkeys([*(row.setting for row in mill_of(pack).settings), *_added_settings(pack)]):
        if match_word(name, latest.settings.keys() - own.settings.keys()):
            yield Clash("settings", setting=name)


def _added_settings(pack: Pack) -> Iterator[str]:
    """Those that only a scenario has."""
    for row in mill_of(pack).scenario_changes:
        if row.action == "add_row" and match_word(row.table, ["settings"]):
            with suppress(ValueError):
                yield from (
                    each.value for each in read_where(table_in(pack, "settings"), row.where) if each.column == "setting"
                )
