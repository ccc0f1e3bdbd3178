"""One spelling for each name, through all the tables of a pack."""

from dataclasses import replace

from engine.pack.names import fold
from engine.pack.pack import Pack, format_of, given_tables, notes_of, table_in


def unify_names(pack: Pack) -> Pack:
    """Spell each name everywhere as the table that introduces it first does."""
    spellings: dict[str, dict[str, str]] = {}
    changed = []
    for name, schema in format_of(pack).tables.items():
        table = table_in(pack, name)
        if not table.cells:
            continue
        columns = {column: table.column(column) for column in table.columns}
        for column in schema.columns:
            if column.type != "name":
                continue
            known = spellings[f"{name}.{column.name}"] = {}
            for target in column.refers:
                known.update(spellings.get(target) or _first_spellings(pack, target))
            if (name, column.name) == ("products", "group"):
                own = (product for product, group in zip(columns["product"], columns["group"]) if not group)
                known.update({fold(str(product)): str(product) for product in own if product})
            columns[column.name] = [
                known.setdefault(fold(cell), cell) if isinstance(cell, str) else cell for cell in columns[column.name]
            ]
        if (cells := tuple(zip(*columns.values()))) != table.cells:
            changed.append(replace(table, cells=cells))
    return Pack({**given_tables(pack), **{table.name: table for table in changed}}, notes_of(pack))


def _first_spellings(pack: Pack, target: str) -> dict[str, str]:
    table, column = target.split(".")
    return {fold(cell): cell for cell in reversed(table_in(pack, table).column(column)) if isinstance(cell, str)}
