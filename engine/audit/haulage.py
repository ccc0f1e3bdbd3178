"""The audit of what is hauled: to sites from sources, suppliers and other sites, and from sites to converters."""

from collections import defaultdict

from engine.audit.books import Books, Stated, by_key
from engine.pack.schema import Haulage


def check_haulage(books: Books) -> None:
    if not books.mill.sites:
        books.expect(not books.tables["haulage"], "something is hauled, and there are no sites")
        _to_the_only_mill(books)
        return
    rows, load, bought = by_key(books.mill.haulage), defaultdict[Haulage, float](float), dict[tuple[str, ...], float]()
    for haul in books.tables["haulage"]:
        what = f"{haul.product} from {haul.origin} to {haul.destination}"
        way = haul.origin, haul.destination
        lane = rows.get((*way, books.mill.product[haul.product].group)) or rows.get((*way, ""))
        books.expect(_is_open(books, haul, lane), f"nothing lets {what} go")
        books.pay(what, haul, "Haulage", "Transport", cost=haul.volume * lane.cost if lane else 0.0)
        if lane:
            load[lane] += haul.volume
        if haul.kind == "purchase":
            bought[haul.origin, haul.product, haul.destination] = haul.volume
        else:
            leaves, reaches = _ENDS[haul.kind]
            books.went[haul.product, leaves, haul.origin] += haul.volume
            books.came[haul.product, reaches, haul.destination] += haul.volume
    stated: dict[tuple[str, ...], float] = {
        (row.supplier, row.product, row.site): row.volume for row in books.tables["purchases"]
    }
    for key in bought.keys() | stated.keys():
        books.equal(f"the haul of {key[1]} from {key[0]}", bought.get(key, 0.0), stated.get(key, 0.0))
    for lane in rows.values():
        name = f"{lane.group or 'haulage'} from {lane.origin} to {lane.destination}"
        books.within(name, load[lane], 0, lane.max_volume)
        books.use("haulage", name, load[lane], lane.max_volume)


_ENDS = {"own_wood": ("source", "site"), "transfer": ("site", "site"), "converting": ("site", "converter")}


def _is_open(books: Books, haul: Stated, lane: Haulage | None) -> bool:
    rows, kind = books.mill.haulage, books.mill.product[haul.product].kind
    if haul.kind == "converting":
        free = all(row.destination != haul.destination for row in rows)
        return haul.origin in books.sites and kind == "paper" and (free or lane is not None)
    if haul.destination not in books.sites:
        return False
    if haul.kind == "transfer":
        return lane is not None and kind != "emission" and (kind != "energy" or bool(lane.group))
    return lane is not None or all(row.origin != haul.origin for row in rows)


def _to_the_only_mill(books: Books) -> None:
    """It gets what its sources don't sell, and gives the converters what they take."""
    for key in books.came.keys() | books.went.keys():
        (product, place, name), came, went = key, books.came[key], books.went[key]
        if place == "source":
            books.within(f"the sale of {product} from {name or 'the mill'}", went, 0, came)
        if place == "source" or (place == "converter" and books.mill.product[product].kind == "paper"):
            books.came[product, "site", ""] += books.came.pop(key)
            books.went[product, "site", ""] += books.went.pop(key)
