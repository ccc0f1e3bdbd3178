"""Making changes to a pack, for now or as a named scenario."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict

from engine.edit.rows import put_rows
from engine.edit.upgrade import upgrade
from engine.pack.change import Change
from engine.pack.lines import separating
from engine.pack.names import fold
from engine.pack.pack import Pack
from engine.pack.problems import PackError
from engine.pack.scenarios import apply_changes, apply_scenario, scenario_named
from engine.pack.where import write_where


def apply(pack: Pack, changes: Iterable[Change] = (), *, scenario: str | None = None) -> Pack:
    """The pack with a scenario's changes made to its tables, and then `changes`."""
    return apply_changes(apply_scenario(pack, scenario), changes)


def add_scenario(
    pack: Pack, name: str, changes: Iterable[Change] = (), *, based_on: str | None = None, description: str = ""
) -> Pack:
    if not fold(name) or fold(name) in map(fold, pack.scenarios):
        raise PackError(f"the scenario '{name}' is there already" if fold(name) else "type a name")
    row = {"scenario": name, "based_on": based_on and scenario_named(pack, based_on), "description": description}
    return add_changes(put_rows(pack, {"scenarios": [row]}), name, changes)


def add_changes(pack: Pack, scenario: str, changes: Iterable[Change]) -> Pack:
    """Append changes to a scenario. No scenario can change the format, so a change that does upgrades the pack."""
    name, changes = scenario_named(pack, scenario), list(changes)
    if upgrading := [change for change in changes if change in separating(pack, ())]:
        pack, changes = upgrade(pack), [change for change in changes if change not in upgrading]
    return put_rows(pack, {"scenario_changes": [{"scenario": name, **asdict(change)} for change in changes]})


def where(values: Mapping[str, str]) -> str:
    """The `where` of a Change that matches these values, whatever characters they hold."""
    return write_where(values)
