"""Choosing the number that a forecast is about."""

from typing import NamedTuple

import streamlit as st

import engine
from engine.pack.formats import FORMATS, LATEST
from engine.pack.schema import SCHEMA
from pages.ui.editors.controls import pick


class Subject(NamedTuple):
    table: str
    column: str
    rows: dict[str, str]
    """The values that its rows have; none for all rows."""

    @property
    def where(self) -> str:
        return engine.edit.where(self.rows)


class Topic(NamedTuple):
    table: str
    column: str
    by: str
    everything: str = ""
    """The choice of all its rows, if that makes sense."""


TOPICS = {
    "Price": Topic("demand", "price", "group", "All groups"),
    "Demand": Topic("demand", "max_volume", "group", "All groups"),
    "Wood cost": Topic("sorting_grades", "cost", "source", "All sources"),
    "Purchase cost": Topic("purchases", "cost", "product", "All purchases"),
    "Carbon price": Topic("disposal", "cost", "product"),
    "Carbon cap": Topic("disposal", "max_volume", "product"),
}
_OTHER = "Any other number"


def choose(pack: engine.Pack) -> Subject | None:
    offered = {name: names for name, topic in TOPICS.items() if (names := _names(pack, topic))}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = pick("What changes", [*offered, _OTHER], "topic")
        if name not in offered:
            return _any_number(pack)
        topic = TOPICS[name]
        names = [*offered[name], topic.everything] if topic.everything else offered[name]
        chosen = pick(topic.by.capitalize(), names, "topic_of") or ""
    return Subject(topic.table, topic.column, {topic.by: chosen} if chosen in offered[name] else {})


def _names(pack: engine.Pack, topic: Topic) -> list[str]:
    rows = pack.table("products").query("kind == 'emission'") if topic.table == "disposal" else pack.table(topic.table)
    return list(rows[topic.by].dropna().unique())


def _any_number(pack: engine.Pack) -> Subject | None:
    numbers = {
        name: columns
        for name in FORMATS[LATEST].changeable
        if name != "periods" and pack.row_numbers(name)
        if (columns := [column.name for column in SCHEMA[name].columns if column.numeric])
    }
    if "overhead_cost" in set(pack.table("settings")["setting"]):
        numbers["settings"] = []
    table = pick(
        "Table", list(numbers), "topic_table", format_func=lambda n: "Overhead" if n == "settings" else SCHEMA[n].label
    )
    if table is None:
        return None
    if table == "settings":
        return Subject(table, "value", {"setting": "overhead_cost"})
    schema, rows = SCHEMA[table], pack.table(table)
    column = pick("Column", numbers[table], "topic_column", format_func=lambda name: schema.by_name[name].label)
    chosen = {
        key: st.selectbox(
            schema.by_name[key].label, rows[key].dropna().unique(), None, key=f"topic:{table}:{key}", placeholder="Any"
        )
        for key in schema.key
    }
    return Subject(table, column or "", {key: value for key, value in chosen.items() if value})
