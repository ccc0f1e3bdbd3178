"""Deleting a thing, with all that depends on it."""

from collections.abc import Iterator

from engine.edit.names import Cells, added_rows, change_tables, meaning, names, places, read_change
from engine.edit.rows import put_rows, with_records
from engine.pack.assumed import marks_of, with_marks
from engine.pack.conditions import write_conditions
from engine.pack.formats import CHANGE_TABLES
from engine.pack.mill import mill_of
from engine.pack.names import fold, match_word
from engine.pack.pack import Pack, format_of, table_in
from engine.pack.periods import forecast_of
from engine.pack.problems import PackError
from engine.pack.scenarios import apply_scenario
from engine.pack.schema import HOMES, SCHEMA
from engine.pack.table import cell_text

Rows = dict[str, list[tuple[Cells, Cells | None]]]
"""Each table's rows, each with the change that adds it, if one does."""


def delete(pack: Pack, kind: str, name: str, *, source: str | None = None) -> Pack:
    """Delete a thing and all that depends on it, also if its own row has gone. `differences` shows what that is.

    A recipe goes with an input, a compulsory blend member, equipment or a property that it needs.
    """
    gone = name not in names(pack, kind, source=source)
    if not fold(name):
        raise PackError(f"choose a {kind}")
    if kind == "period" and not gone:
        pack = _clear_of(pack, name)
    whole = pack
    rows: Rows = {
        table: [(record, None) for record in table_in(pack, table).records()] for table in format_of(pack).tables
    }
    for changes in change_tables(pack):
        rows[changes] = [(change, change) for change, _ in rows[changes]]
        for change, table, record in added_rows(pack, (change for change, _ in rows[changes])):
            rows.get(table, []).append((record, change))
    # Changes that were at fault already stay for the user to mend, unless the missing row is why.
    excused = [c for c in _failing(pack) if not (gone and _may_mean(pack, c, kind, name))]
    doomed = [(kind, name, source), *(_orphans(pack, kind, name, source) if gone else ())]
    while doomed:
        before = _defined(rows)
        for thing in dict.fromkeys(doomed):
            _remove(pack, rows, *thing)
        doomed = [(each, lost, None) for each, lost, _ in before - _defined(rows)]
    for table in format_of(pack).tables:
        pack = with_records(
            pack, table, [record for record, change in rows[table] if not change or table in CHANGE_TABLES]
        )
    while broken := [change for change in _failing(pack) if change not in excused]:
        for changes in change_tables(pack):
            pack = with_records(pack, changes, [c for c in table_in(pack, changes).records() if c not in broken])
    return _still_shut(whole, with_marks(pack, marks_of(pack)))


def _clear_of(pack: Pack, period: str) -> Pack:
    """A change that starts or ends in this period, and holds in others too, starts or ends in its neighbour."""
    order = names(pack, "period")
    at = order.index(period)
    earlier, later = order[:at], order[at + 1 :]
    for table, first in (("period_changes", "period"), ("scenario_changes", "from_period")):
        ahead, others = list[Cells](), list[Cells]()
        for change in table_in(pack, table).records():
            if change[first] == period and later and change["to_period"] in (None, *later):
                # The forecast goes by period and then by row, and this change came before its new period's own.
                in_turn = table == "period_changes" and change["on_top"] != "yes"
                (ahead if in_turn else others).append(change | {first: later[0]})
            elif change["to_period"] == period and earlier and change[first] in (None, *earlier):
                others.append(change | {"to_period": earlier[-1]})
            else:
                others.append(change)
        pack = with_records(pack, table, ahead + others)
    return pack


def _still_shut(before: Pack, after: Pack) -> Pack:
    """A source, supplier or converter that loses its last haulage row would reach every site for nothing."""
    old, new = mill_of(before), mill_of(after)
    if not new.sites:
        return after
    site, senders = new.site_names[0], {*names(after, "source"), *names(after, "supplier")}
    origins = ({row.origin for row in old.haulage} - {row.origin for row in new.haulage}) & senders
    takers = {row.destination for row in old.haulage} - {row.destination for row in new.haulage}
    ways = [(origin, site) for origin in sorted(origins)] + [(site, name) for name in new.converter if name in takers]
    shut = [{"origin": origin, "destination": destination, "max_volume": 0.0} for origin, destination in ways]
    return put_rows(after, {"haulage": shut}) if shut else after


def _remove(pack: Pack, rows: Rows, kind: str, name: str, source: str | None) -> None:
    means, dropped, needy = meaning(pack, kind, name, source), [], set()
    for table, column in places(pack, kind):
        kept, declared = [], SCHEMA[table].by_name[column]
        for record, change in rows[table]:
            own = {"group": record.get("group") or record.get("product")} if table == "products" else {}
            if not means(record | own if own else record, column):
                kept.append((record, change))
                continue
            if declared.goes_with:
                kept.append((record | dict.fromkeys(declared.goes_with), change))
                if change:
                    spelt = read_change(pack, change)[1]
                    change["where"] = write_conditions([c for c in spelt if c.column not in declared.goes_with])
                continue
            dropped.append(change)
            if declared.needed_by:
                owner = record.get(declared.needed_by)
                if change and owner in names(pack, declared.needed_by):
                    continue  # only a scenario gave it this need
                others = (r for r, _ in rows[table] if r.get(declared.needed_by) == owner and not means(r, column))
                if not declared.needed_if or record.get(declared.needed_if) or not any(others):
                    needy.add((declared.needed_by, cell_text(owner)))
        rows[table] = kept
        for change, _ in (pair for changes in change_tables(pack) for pair in rows[changes]):
            aimed_here = match_word(cell_text(change["column"]), [column]) and read_change(pack, change)[0] == table
            if aimed_here and means({column: change["value"], "source": source}, column):
                dropped.append(change)
    for changes in change_tables(pack):
        rows[changes] = [pair for pair in rows[changes] if pair[0] not in dropped]
    for owner_kind, owner_name in needy:
        if owner_name:
            _remove(pack, rows, owner_kind, owner_name, None)


def _defined(rows: Rows) -> set[tuple[str, str, bool]]:
    """The names that are introduced, each with whether scenarios' rows count. No recipe loses a need this way."""
    return {
        (kind, cell_text(name), with_scenarios)
        for kind in HOMES.keys() - {"equipment", "option", "property"}
        for record, change in rows.get(HOMES[kind], ())
        if (name := record.get(kind) or (record.get("product") if kind == "group" else None))
        for with_scenarios in (True, bool(change))
    }


def _orphans(pack: Pack, kind: str, name: str, source: str | None) -> Iterator[tuple[str, str, None]]:
    """What went with a row that was removed beforehand: a last product's group, a last option's source."""
    if kind == "product":
        groups = {row.group for row in mill_of(pack).demand} - {"", *names(pack, "group")}
        yield from (("group", group, None) for group in ({name} & groups or groups))
    if kind == "option":
        sources = {source} if source else {row.source for row in mill_of(pack).sorting_grades if row.option == name}
        yield from (("source", each, None) for each in sources - {"", *names(pack, "source")})


def _may_mean(pack: Pack, change: Cells, kind: str, name: str) -> bool:
    table, conditions = read_change(pack, change)
    return table == HOMES[kind] and all(
        c.operator != "=" or fold(c.value) == fold(name) for c in conditions if c.column == kind
    )


def _failing(pack: Pack) -> list[Cells]:
    changes, lines = table_in(pack, "scenario_changes"), set()
    for scenario in pack.scenarios:
        try:
            apply_scenario(pack, scenario)
        except PackError as error:
            lines |= {problem.row for problem in error.problems if problem.table == changes.name}
    failing = [change for line, change in zip(changes.row_numbers, changes.records()) if line in lines]
    if faults := forecast_of(pack).faults:
        failing += [change for at, change in enumerate(table_in(pack, "period_changes").records()) if at in faults]
    return failing
