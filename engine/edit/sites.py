"""Adding a site, and the ways between places."""

import math

import pandas as pd

from engine.edit.names import names
from engine.edit.rows import put_rows, typed_number, with_records
from engine.edit.upgrade import upgrade
from engine.pack.cells import text_of
from engine.pack.mill import mill_of
from engine.pack.names import fold
from engine.pack.pack import Pack, table_in
from engine.pack.problems import PackError
from engine.pack.schema import SCHEMA
from engine.pack.table import Cell


def add_site(pack: Pack, name: str) -> Pack:
    """The systems that stand nowhere yet are placed at the first site. It upgrades the pack."""
    pack, name = upgrade(pack), " ".join(text_of(name).split())
    if not name:
        raise PackError("type a name for the site")
    for kind in ("site", "source", "supplier", "converter"):
        if fold(name) in map(fold, names(pack, kind)):
            raise PackError(f"'{name}' is the name of a {kind} already")
    first = next(iter(names(pack, "site")), name)
    systems = [row | {"site": row["site"] or first} for row in table_in(pack, "systems").records()]
    return put_rows(with_records(pack, "systems", systems), {"sites": [{"site": name}]})


def haulage(pack: Pack, group: str = "") -> pd.DataFrame:
    """Each way that a group could go, or with a blank all that has no row of its own.

    `kind` is `supply`, `transfer` or `converter`. `cost` and `max_volume` are those of the way's own row, or NaN.
    `otherwise` is what holds without one: `free`, `closed`, or `general` for the row whose group is blank.
    """
    mill, sites = mill_of(pack), names(pack, "site")
    rows = {row.key: row for row in mill.haulage}
    origins, destinations = {row.origin for row in mill.haulage}, {row.destination for row in mill.haulage}
    members = {row.product for row in (mill.members_of[group] if group else mill.products)}
    energy = bool(group) and any(mill.kind_of(product) == "energy" for product in members)
    named = {end for row in mill.haulage if row.group == group for end in (row.origin, row.destination)}
    offers = [(row.source, row.product) for row in mill.sorting_grades]
    offers += [(row.supplier, row.product) for row in mill.purchases]
    senders = dict.fromkeys(name for name, product in offers if name and (product in members or name in named))
    takers = [
        name
        for name in names(pack, "converter")
        if name in named or any(route.input in members for route in mill.routes_of[name])
    ]
    ways = [("supply", name, site, name not in origins) for name in senders for site in sites]
    ways += [("transfer", site, other, False) for site in sites for other in sites if other != site]
    ways += [("converter", site, name, name not in destinations) for name in takers for site in sites]
    lines = []
    for kind, origin, destination, free in ways:
        general = bool(group) and (origin, destination, "") in rows and not (energy and kind == "transfer")
        row = rows.get((origin, destination, group))
        figures = (row.cost, row.max_volume) if row else (math.nan, math.nan)
        lines.append((kind, origin, destination, *figures, "free" if free else "general" if general else "closed"))
    return pd.DataFrame(lines, columns=["kind", "origin", "destination", "cost", "max_volume", "otherwise"])


def set_haulage(pack: Pack, origin: str, destination: str, group: str, value: Cell, column: str = "cost") -> Pack:
    """Set a way's `cost` or `max_volume`. A blank cost removes its row."""
    if column not in ("cost", "max_volume"):
        raise PackError("column must be 'cost' or 'max_volume'")
    ways = haulage(pack, group)
    way = ways[(ways["origin"] == origin) & (ways["destination"] == destination)]
    unlimited = column == "max_volume" and fold(text_of(value)) == "nolimit"
    place = f"from {origin} to {destination}"
    number = None if unlimited else typed_number(SCHEMA["haulage"].by_name[column], value, place)
    if number is None and way["cost"].isna().all():
        return pack
    if way.empty:
        raise PackError(f"nothing can be hauled {place}")
    key: dict[str, Cell] = {"origin": origin, "destination": destination, "group": group or None}
    if column == "cost" and number is None:
        rows = table_in(pack, "haulage").records()
        return with_records(pack, "haulage", [row for row in rows if row | key != row])
    if column == "max_volume" and way["cost"].isna().all():
        raise PackError(f"give the way {place} a cost first, if only 0")
    return put_rows(pack, {"haulage": [key | {column: number}]})
