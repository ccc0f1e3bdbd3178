"""A result table's columns and codes in the mill's words, for the app and the reports alike."""

from typing import Literal

import pandas as pd

from engine.words import plain

TITLES = {
    "sorting": "Sorting",
    "supply": "Wood supply",
    "purchases": "Purchases",
    "systems": "Systems",
    "converters": "Converters",
    "recipes": "Recipes",
    "allocation": "Allocation",
    "conversions": "Chipping and converting",
    "sales": "Sales",
    "product_range": "Product range",
    "capacity": "Capacity",
    "statement": "Profit statement",
}
_HEADINGS = {"option": "Sorting option", "blended": "In the blend", "origin": "Ships from", "group": "Product group"}
_MONEY = ("cost", "price", "revenue", "amount", "profit", "margin")
_SHARES = ("share", "probability")


def heading(column: str, currency: str) -> str:
    words = _HEADINGS.get(column) or plain(column).capitalize()
    return f"{words} ({currency})" if any(word in _MONEY for word in column.split("_")) else words


def column_format(column: pd.Series) -> Literal["percent", "whole", "decimal"] | None:
    if column.dtype.kind not in "fi":
        return None
    if column.name in _SHARES:
        return "percent"
    small = column.abs().max() < 1000 and (column.dropna() % 1).any()
    return "decimal" if small or column.name == "price" or str(column.name).endswith("per_unit") else "whole"


def presentable(table: pd.DataFrame, currency: str) -> pd.DataFrame:
    shown = table.copy()
    for name in {"kind", "table", "column", "change"} & set(shown.select_dtypes(exclude="number")):
        shown[name] = shown[name].map(lambda word: plain(word).capitalize())
    if "origin" in shown:
        shown["origin"] = shown["origin"].replace("", "The mill")
    return shown.rename(columns=lambda column: heading(column, currency))


def profit_statement(statement: pd.DataFrame) -> pd.DataFrame:
    """The lines that aren't 0, and their total."""
    total = pd.DataFrame({"section": ["Profit"], "line": [""], "amount": [statement["amount"].sum()]})
    return pd.concat([statement[statement["amount"] != 0], total], ignore_index=True)
