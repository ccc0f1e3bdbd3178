"""Reading and checking a pack, against the same with ten times the rows: python -m tests.benchmarks.reading PACK"""

import statistics
import sys
from dataclasses import replace

import engine
from engine.pack.pack import format_of, given_tables, table_in
from tests.benchmarks.timing import machine, timed, verdict


def copied(pack, times, broken):
    """A zip of renamed copies of the mill. With `broken`, every reference to a product is misspelt."""

    def renamed(column, cell, copy):
        if cell is None or column.type != "name":
            return cell
        return f"{cell} {copy}{'x' if broken and 'products.product' in column.refers else ''}"

    tables = {}
    for name, schema in format_of(pack).tables.items():
        if name not in ("settings", "scenarios", "scenario_changes"):
            table = table_in(pack, name)
            cells = tuple(
                tuple(renamed(column, cell, copy) for column, cell in zip(schema.columns, row))
                for copy in range(times)
                for row in table.cells
            )
            tables[name] = replace(table, columns=tuple(schema.by_name), cells=cells, lines=())
    return {"pack.zip": engine.write_pack(engine.Pack(tables))}


def cold_seconds(source):
    for name, module in list(sys.modules.items()):
        for member in vars(module).values() if name.startswith("engine.") else ():
            if hasattr(member, "cache_clear"):
                member.cache_clear()
    return timed(lambda: engine.check(engine.read_pack(source)))[0]


def main(path):
    pack = engine.read_pack(path)
    rows = sum(len(table.cells) for table in given_tables(pack).values())
    seconds = statistics.median(cold_seconds(path) for _ in range(5))
    print(machine())
    print(f"{rows:,} rows: {seconds:.3f} s (under 0.5 s: {verdict(seconds < 0.5)})")
    for broken in (False, True):
        sources = copied(pack, 1, broken), copied(pack, 10, broken)
        once, tenfold = map(statistics.median, zip(*([cold_seconds(source) for source in sources] for _ in range(3))))
        print(
            f"{'broken references' if broken else 'valid'}: {once:.3f} s, and {tenfold:.3f} s for ten times the rows; "
            f"ratio {tenfold / once:.1f} (under 13: {verdict(tenfold < 13 * once)})"
        )


if __name__ == "__main__":
    main(sys.argv[1])
