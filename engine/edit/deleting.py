"""Deleting a thing, with all that depends on it."""

from collections.abc import Iterator

from engine.edit.names import HOMES, Record, added_rows, meaning, names, places, read_change
from engine.edit.rows import with_records
from engine.pack.names import fold, match_word
from engine.pack.pack import Pack
from engine.pack.problems import PackError
from engine.pack.scenarios import apply_scenario
from engine.pack.schema import SCHEMA
from engine.pack.table import cell_text

Rows = dict[str, list[tuple[Record, Record | None]]]
"""Each table's rows, each with the scenario change that adds it, if one does."""

CHANGES = "scenario_changes"


def delete(pack: Pack, kind: str, name: str, *, source: str | None = None) -> Pack:
    """Delete a thing and all that depends on it, also if its own row has gone. `differences` shows what that is.

    A recipe goes with an input, a compulsory blend member, equipment or a property that it needs.
    """
    gone = name not in names(pack, kind, source=source)
    if not fold(name):
        raise PackError(f"choose a {kind}")
    changes = pack._table(CHANGES).records()
    rows: Rows = {table: [(record, None) for record in pack._table(table).records()] for table in SCHEMA}
    rows[CHANGES] = [(change, change) for change in changes]
    for index, table, record in added_rows(pack):
        rows.get(table, []).append((record, changes[index]))
    # Changes that were at fault already stay for the user to mend, unless the missing row is why.
    excused = [c for c in _failing(pack) if not (gone and _may_mean(pack, c, kind, name))]
    doomed = [(kind, name, source), *(_orphans(pack, kind, name, source) if gone else ())]
    while doomed:
        before = _defined(rows)
        for thing in dict.fromkeys(doomed):
            _remove(pack, rows, *thing)
        doomed = [(each, lost, None) for each, lost, _ in before - _defined(rows)]
    for table in SCHEMA:
        pack = with_records(pack, table, [record for record, change in rows[table] if not change or table == CHANGES])
    while broken := [change for change in _failing(pack) if change not in excused]:
        pack = with_records(pack, CHANGES, [c for c in pack._table(CHANGES).records() if c not in broken])
    return pack


def _remove(pack: Pack, rows: Rows, kind: str, name: str, source: str | None) -> None:
    means, dropped, needy = meaning(pack, kind, name, source), [], set()
    for table, column in places(kind):
        kept = []
        for record, change in rows[table]:
            own = {"group": record.get("group") or record.get("product")} if table == "products" else {}
            if not means(record | own if own else record, column):
                kept.append((record, change))
                continue
            dropped.append(change)
            if table.startswith("recipe_") and kind != "recipe":
                recipe = record.get("recipe")
                if change and recipe in names(pack, "recipe"):
                    continue  # only a scenario gave it this need
                blend = (r for r, _ in rows[table] if r.get("recipe") == recipe and not means(r, column))
                if table != "recipe_blends" or record.get("min_share") or not any(blend):
                    needy.add(cell_text(recipe))
        rows[table] = kept
        for change, _ in rows[CHANGES]:
            if match_word(cell_text(change["column"]), [column]) and read_change(pack, change)[0] == table:
                dropped += [change] if means({column: change["value"], "source": source}, column) else []
    rows[CHANGES] = [pair for pair in rows[CHANGES] if pair[0] not in dropped]
    for recipe in needy - {""}:
        _remove(pack, rows, "recipe", recipe, None)


def _defined(rows: Rows) -> set[tuple[str, str, bool]]:
    """The names that are introduced, each with whether scenarios' rows count. No recipe loses a need this way."""
    return {
        (kind, cell_text(name), with_scenarios)
        for kind in HOMES.keys() - {"equipment", "option", "property", "supplier"}
        for record, change in rows[HOMES[kind]]
        if (name := record.get(kind) or (record.get("product") if kind == "group" else None))
        for with_scenarios in (True, bool(change))
    }


def _orphans(pack: Pack, kind: str, name: str, source: str | None) -> Iterator[tuple[str, str, None]]:
    """What went with a row that was removed beforehand: a last product's group, a last option's source."""
    if kind == "product":
        groups = {row.group for row in pack._rows("demand")} - {"", *names(pack, "group")}
        yield from (("group", group, None) for group in ({name} & groups or groups))
    if kind == "option":
        sources = {source} if source else {row.source for row in pack._rows("sorting_grades") if row.option == name}
        yield from (("source", each, None) for each in sources - {"", *names(pack, "source")})


def _may_mean(pack: Pack, change: Record, kind: str, name: str) -> bool:
    table, conditions = read_change(pack, change)
    return table == HOMES[kind] and all(
        c.operator != "=" or fold(c.value) == fold(name) for c in conditions if c.column == kind
    )


def _failing(pack: Pack) -> list[Record]:
    changes, lines = pack._table(CHANGES), set()
    for scenario in pack.scenarios:
        try:
            apply_scenario(pack, scenario)
        except PackError as error:
            lines |= {problem.row for problem in error.problems if problem.table == CHANGES}
    return [change for line, change in zip(changes.row_numbers, changes.records()) if line in lines]
