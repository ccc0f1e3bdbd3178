"""Mappings and answers as the pack's table `import_mapping`, and back."""

import json
from collections.abc import Iterable, Iterator

from engine.edit.rows import with_records
from engine.importing.mapping import AIDS, TABLES, Answers, BlockMap, Reading, fields_of
from engine.pack.mill import grouped
from engine.pack.pack import Pack, table_in
from engine.pack.problems import PackError, Problem
from engine.pack.schema import SCHEMA, ImportMapping

TABLE = ImportMapping.schema.name


def with_mapping(pack: Pack, maps: Iterable[BlockMap], answers: Answers) -> Pack:
    records = [{"block": str(number), **row} for number, each in enumerate(maps, start=1) for row in _records(each)]
    for (topic, subject), answer in sorted(answers.items()):
        records.append({"entry": "answer", "subject": subject, "target": topic, "given": answer})
    return with_records(pack, TABLE, records)


def _records(block: BlockMap) -> Iterator[dict[str, str]]:
    yield {"entry": "file", "given": block.file}
    yield {"entry": "sheet", "given": block.sheet}
    if block.title:
        yield {"entry": "title", "given": block.title}
    if block.turned:
        yield {"entry": "turned"}
    for table in block.tables:
        yield {"entry": "fills", "target": table}
    for target, origin in sorted(block.fills.items()):
        yield {"entry": "origin", "target": target, "given": origin}
    for each in block.readings:
        reading = {"subject": each.heading, "target": each.field, "given": each.unit}
        yield {"entry": "heading", **reading, "pattern": each.pattern, "stated": each.stated}
    for table, key in sorted(block.rows):
        yield {"entry": "row", "target": table, "subject": json.dumps(key, ensure_ascii=False)}


def saved_mapping(pack: Pack) -> tuple[list[BlockMap], Answers]:
    rows: list[ImportMapping] = table_in(pack, TABLE).rows
    answers = {(row.target, row.subject): row.given for row in rows if row.entry == "answer"}
    blocks = grouped((row for row in rows if row.entry != "answer"), lambda row: row.block)
    return [_block(own) for own in blocks.values()], answers


def _block(rows: list[ImportMapping]) -> BlockMap:
    entries = grouped(rows, lambda row: row.entry)
    tables = tuple(row.target for row in entries["fills"] if row.target in TABLES)
    fields = {field for table in tables for field in fields_of(table)}
    for row in rows:
        if not _is_sound(row, fields):
            message = "this row of the saved mapping can't be read; restore it, or empty the table and import anew"
            raise PackError([Problem(message, TABLE, row.row_number)])
    file, sheet, title = (next((row.given for row in entries[name]), "") for name in ("file", "sheet", "title"))
    return BlockMap(
        file,
        sheet,
        title,
        tables,
        bool(entries["turned"]),
        {row.target: row.given for row in entries["origin"]},
        tuple(Reading(row.subject, row.target, row.pattern, row.stated, row.given) for row in entries["heading"]),
        frozenset((row.target, tuple(json.loads(row.subject))) for row in entries["row"]),
    )


def _is_sound(row: ImportMapping, fields: set[str]) -> bool:
    if row.entry == "fills":
        return row.target in TABLES
    if row.entry == "heading":
        return not row.target or row.target in AIDS or row.target in fields
    if row.entry == "origin":
        return "." not in row.target or row.target in fields
    if row.entry == "row":
        try:
            key = json.loads(row.subject)
        except ValueError:
            return False
        is_key = isinstance(key, list) and all(isinstance(name, str) for name in key)
        return is_key and row.target in TABLES and len(key) == len(SCHEMA[row.target].key)
    return row.entry in ImportMapping.schema.by_name["entry"].choices
