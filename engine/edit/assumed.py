"""The figures that were assumed for the user: listing them in a mill's words, and making one the user's own."""

import pandas as pd

from engine.edit.rows import put_rows, typed_number
from engine.pack.assumed import Mark, marks_of, with_marks
from engine.pack.cells import column_for
from engine.pack.mill import Mill, mill_of
from engine.pack.pack import Pack, table_in
from engine.pack.problems import PackError
from engine.wording.words import plain

COLUMNS = ["table", "where", "column", "key", "what", "value", "unit"]

# What a cell is, and its unit. `unit` is that of the row's product or group, and `made` that of its recipe's output.
_WORDS = {
    ("settings", "value"): ("The mill's {setting}", "{money} a year"),
    ("products", "tonnes_per_unit"): ("Dry mass of {product}", "t/{unit}"),
    ("sorting_options", "max_volume"): ("Wood on offer from {source}, {option}", "{unit} a year"),
    ("sorting_grades", "share"): ("Share of {product} from {source}, {option}", "0 to 1"),
    ("sorting_grades", "cost"): ("Cost of {product} from {source}, {option}", "{money}/{unit}"),
    ("purchases", "cost"): ("Cost of {product} from {supplier}", "{money}/{unit}"),
    ("purchases", "max_volume"): ("{product} on offer from {supplier}", "{unit} a year"),
    ("purchases", "byproduct_quantity"): ("{byproduct} from {product}", "{side}/{unit}"),
    ("systems", "fixed_cost"): ("Fixed cost of {system}", "{money} a year"),
    ("systems", "capacity"): ("Capacity of {system}", "a year"),
    ("system_equipment", "capacity"): ("Capacity of {system}: {equipment}", "a year"),
    ("recipes", "variable_cost"): ("Other variable costs of {recipe}", "{money}/{made}"),
    ("recipe_inputs", "quantity"): ("{product} used for {recipe}", "{unit}/{made}"),
    ("recipe_byproducts", "quantity"): ("{product} from making {recipe}", "{unit}/{made}"),
    ("recipe_equipment", "usage"): ("Load of {recipe} on {equipment}", "for each {made}"),
    ("recipe_systems", "speed"): ("Speed of {system} on {recipe}", "{made}/h"),
    ("conversions", "quantity"): ("{input} used for {output}", "{taken}/{made}"),
    ("conversions", "variable_cost"): ("Cost of making {output} in {plant}", "{money}/{made}"),
    ("conversions", "byproduct_quantity"): ("{byproduct} from making {output}", "{side}/{made}"),
    ("disposal", "cost"): ("Cost of getting rid of {product}", "{money}/{unit}"),
    ("demand", "price"): ("Price of {group} to {customer}", "{money}/{unit}"),
    ("demand", "transport_cost"): ("Freight on {group} to {customer}", "{money}/{unit}"),
    ("demand", "max_volume"): ("Demand for {group} from {customer}", "{unit} a year"),
}


def assumed(pack: Pack) -> pd.DataFrame:
    """A row for each cell that still holds an assumed figure: its place, `what` it is, its `value` and `unit`."""
    rows = []
    for mark in marks_of(pack):
        what, unit = _described(mill_of(pack), mark)
        rows.append((mark.table, mark.where, mark.column, dict(mark.key), what, mark.value, unit))
    return pd.DataFrame(rows, columns=COLUMNS)


def _described(mill: Mill, mark: Mark) -> tuple[str, str]:
    if (mark.table, mark.column) not in _WORDS:
        return f"{plain(mark.column).capitalize()} of {' / '.join(filter(None, mark.key.values()))}", ""
    row = mill.rows(mark.table)[mark.position]
    names = {column: getattr(row, column) for column in row.schema.by_name}

    def unit_of(product: str | None) -> str:
        return mill.product[product].unit if product in mill.product else "unit"

    kin = [each.product for each in mill.members_of[names["group"]]] if mark.table == "demand" else []
    if mark.table == "sorting_options":
        kin = [grade.product for grade in mill.grades_of[names["source"], names["option"]]]
    recipe = mill.recipe.get(names.get("recipe", ""))
    names |= {
        "setting": plain(names.get("setting", "")),
        "money": mill.pack.setting("currency"),
        "unit": unit_of(kin[0] if kin else names.get("product")),
        "made": unit_of(recipe.output if recipe else names.get("output")),
        "taken": unit_of(names.get("input")),
        "side": unit_of(names.get("byproduct")),
    }
    if recipe and mark.table == "recipe_inputs" and recipe.recipe.lower().endswith(f" from {names['product'].lower()}"):
        names["recipe"] = recipe.output  # so as not to name the input twice
    what, unit = _WORDS[mark.table, mark.column]
    if mark.table == "disposal" and mill.kind_of(names["product"]) == "emission":
        what = "Price of emitting {product}"
    if mark.table == "system_equipment" and "hours" in names["equipment"].lower():
        what, unit = "Running time of {system}", "h a year"
    elif mark.column == "capacity" and (system := mill.system.get(names["system"])) and system.kind != "utility":
        unit = "t a year"
    return what.format(**names), unit.format(**names)


def confirm(pack: Pack, table: str, where: str, column: str, value: str | float | None = None) -> Pack:
    """Make an assumed figure the user's own, as it is or with another `value`. Its place is as `assumed` gives it."""
    marks = marks_of(pack)
    mark = next((each for each in marks if (each.table, each.where, each.column) == (table, where, column)), None)
    if mark is None:
        raise PackError(f"the {plain(column)} of {plain(table)} where {where} is not an assumed figure")
    place = f"for '{_described(mill_of(pack), mark)[0]}'"
    number = typed_number(column_for(table_in(pack, table), column, mark.key), value, place)
    if number is not None:
        pack = put_rows(pack, {table: [{**mark.key, column: number}]})
    return with_marks(pack, [each for each in marks if each is not mark])
