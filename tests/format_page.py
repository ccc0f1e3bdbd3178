"""Writes the tables of docs/pack-format.md from the schema: python -m tests.format_page"""

from pathlib import Path

from engine.pack.schema import SCHEMA
from engine.pack.settings import SETTINGS

PAGE = Path(__file__).resolve().parent.parent / "docs" / "pack-format.md"
MARK = "<!-- Written from engine/pack/schema.py by `python -m tests.format_page`. -->\n"


def rows(columns, first):
    yield from (f"| {first} | holds | if blank | meaning |", "|---|---|---|---|")
    for column in columns:
        name = f"**{column.name}**" if column.key else column.name
        yield f"| {name} | {column.holds} | {column.if_blank} | {column.help} |"


def page():
    lines = []
    for table in SCHEMA.values():
        lines += ["", f"### {table.name}", "", table.help + " Every pack needs it." * table.required, ""]
        lines += rows(table.columns, "column")
        if table.name == "settings":
            lines += ["", *rows(SETTINGS.values(), "setting")]
    return PAGE.read_text("utf-8").split(MARK)[0] + MARK + "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
