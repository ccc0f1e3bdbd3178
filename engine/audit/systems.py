"""The audit of what runs in one year: systems, their lines and sites, and the chip yards."""

import math
from collections import Counter

from engine.audit.books import Books


def check_systems(books: Books) -> None:
    mill, idle = books.mill, {row.system for row in books.tables["idle"]}
    for system in mill.systems:
        books.status(system.system, system.status, system.system in books.running)
        books.status(f"idling {system.system}", system.idle_status, system.system in idle)
    for row in books.tables["systems"]:
        books.pay(row.system, row, "Systems", fixed_cost=mill.system[row.system].fixed_cost)
    for row in books.tables["idle"]:
        cost = mill.system[row.system].idle_cost
        books.expect(not math.isnan(cost), f"{row.system} is idle, and can't be")
        books.pay(row.system, row, "Idle systems", idle_cost=cost)
    had = [*books.tables["systems"], *books.tables["idle"]]
    for row in had:
        books.expect(row.site == books.site_of(row.system), f"{row.system} isn't at {row.site}")
    lines = Counter(books.line_of(row.system) for row in had)
    books.expect(max(lines.values(), default=0) <= 1, "the mill has two systems on one line")
    _sites(books)
    for site in books.sites:
        _yard(books, site)


def _sites(books: Books) -> None:
    costs = {row.site: row.fixed_cost for row in books.mill.sites}
    working = {books.site_of(name) for name in books.running} & costs.keys()
    books.expect({row.site for row in books.tables["sites"]} == working, "the sites that run are misstated")
    for row in books.tables["sites"]:
        books.pay(row.site, row, "Sites", fixed_cost=costs[row.site])


def _yard(books: Books, site: str) -> None:
    mill = books.mill
    if listed := [yard for yard in mill.systems_of["chip_handling"] if books.site_of(yard.system) == site]:
        consumed = {row.product for row in books.tables["allocation"] if row.volume > 0 and row.site == site}
        grades = sum(mill.product[name].kind == "chip" for name in consumed)
        yards = [yard for yard in listed if yard.system in books.running]
        room = sum(yard.max_chip_grades for yard in yards)
        books.expect(grades <= room, f"{grades} chip grades are used, and the yard holds {room:g}")
        books.use("chip_grades", " + ".join(yard.system for yard in yards), grades, room, site)
