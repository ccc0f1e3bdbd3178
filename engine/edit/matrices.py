"""Furnishes and markets as analysts keep them: as matrices."""

import math

import pandas as pd

from engine.edit.rows import put_rows, typed_number, with_records
from engine.pack.mill import Mill, mill_of
from engine.pack.names import fold
from engine.pack.pack import Pack, table_in
from engine.pack.problems import PackError
from engine.pack.schema import SCHEMA
from engine.pack.table import Cell, cell_text

MARKET_FIGURES = ("price", "max_volume", "min_volume", "transport_cost")


def matrix(pack: Pack, name: str) -> pd.DataFrame:
    """`furnish`: the paper recipes' fixed inputs, in percent. Or a column of demand, by customer and group.

    NaN is a blank, and infinity no limit. A furnish shows the pulps and the other inputs that are counted in tonnes.
    """
    mill = mill_of(pack)
    if name == "furnish":
        rows, columns = _furnish_names(mill)
        cells = {row.key: round(100 * row.quantity, 10) for row in mill.recipe_inputs}
    elif name in MARKET_FIGURES:
        rows = list(dict.fromkeys(row.customer for row in mill.demand if row.customer))
        papers = (row.group for row in mill.products if row.kind in ("paper", "converted"))
        columns = [group for group in dict.fromkeys([*mill.markets_of, *papers]) if group]
        cells = {row.key: getattr(row, name) for row in mill.demand}
    else:
        raise PackError(f"no matrix '{name}'; there are furnish, {', '.join(MARKET_FIGURES)}")
    return pd.DataFrame(
        [[cells.get((row, column), math.nan) for column in columns] for row in rows], rows, columns, dtype=float
    )


def _furnish_names(mill: Mill) -> tuple[list[str], list[str]]:
    """A percentage means something only where every product is counted in tonnes."""
    papers = [name for name, row in mill.recipe.items() if name and mill.kind_of(row.output) == "paper"]
    papers = [name for name in reversed(papers) if mill.tonnes(mill.recipe[name].output) == 1]
    used = {part.product for name in papers for part in mill.inputs_of[name]}
    parts = (
        row for row in mill.product.values() if row.kind == "pulp" or (row.product in used and row.kind != "energy")
    )
    return papers, [row.product for row in parts if mill.tonnes(row.product) == 1]


def set_in_matrix(pack: Pack, name: str, row: str, column: str, value: Cell) -> Pack:
    """Set one cell of `matrix`. A blank share or price removes its row of the table; a new price adds one."""
    if name not in ("furnish", *MARKET_FIGURES):
        raise PackError(f"no matrix '{name}'")
    table, figure = ("recipe_inputs", "quantity") if name == "furnish" else ("demand", name)
    schema, text = SCHEMA[table], cell_text(value).strip()
    if name == "furnish":
        text = text.removesuffix("%")
    elif (name, text.lower()) == ("max_volume", "no limit"):
        text = ""
    number = typed_number(schema.by_name[figure], text, f"for {column} and {row}")
    records = table_in(pack, table).records()
    others = [
        each for each in records if [fold(cell_text(each[key])) for key in schema.key] != [fold(row), fold(column)]
    ]
    if number is None and (schema.by_name[figure].required or len(others) == len(records)):
        return with_records(pack, table, others)
    if len(others) == len(records) and not schema.by_name[figure].required:
        raise PackError(f"{row} has no price for {column}; give that first")
    if number is not None and name == "furnish":
        number = float(f"{number / 100:.15g}")
    return put_rows(pack, {table: [dict(zip(schema.key, (row, column))) | {figure: number}]})
