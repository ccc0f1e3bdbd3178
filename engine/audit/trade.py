"""The audit of what comes in and what goes out: sorting, purchases and sales."""

import math
from collections import Counter, defaultdict

from engine.audit.books import Books, by_key
from engine.pack.kinds import PULP_AND_PAPER, WOOD


def check_sorting(books: Books) -> None:
    options, stated = by_key(books.mill.sorting_options), books.tables["sorting"]
    chosen = {(row.source, row.option): row.volume for row in stated}
    counts = Counter(row.source for row in stated)
    for key, option in options.items():
        books.expect(counts[option.source] == 1, f"{option.source} doesn't take exactly one option")
        books.status(f"{option.option} at {option.source}", option.status, key in chosen)
    for row in stated:
        option = options[row.source, row.option]
        books.within(f"the volume from {row.source}", row.volume, option.min_volume, option.max_volume)
        books.use("source", row.source, row.volume, option.max_volume)
        books.pay(row.source, row, "Sorting set-up", fixed_cost=option.fixed_cost)
    for grade in books.mill.sorting_grades:
        volume = grade.share * chosen.get((grade.source, grade.option), 0.0)
        books.came[grade.product, "source", grade.source] += volume
    grades = by_key(books.mill.sorting_grades)
    for row in books.tables["supply"]:
        cost = row.volume * grades[row.source, row.option, row.product].cost
        books.pay(f"{row.product} from {row.source}", row, "Wood from own sources", cost=cost)
    supplied = {(row.product, row.source): row.volume for row in books.tables["supply"]}
    for product, source in supplied.keys() | {(grade.product, grade.source) for grade in grades.values()}:
        volume = supplied.get((product, source), 0.0)
        books.equal(f"the supply of {product} from {source}", volume, books.came[product, "source", source])


def check_purchases(books: Books) -> None:
    offers, bought = by_key(books.mill.purchases), defaultdict[tuple[str, ...], float](float)
    for row in books.tables["purchases"]:
        offer, name = offers[row.supplier, row.product], f"{row.product} from {row.supplier}"
        books.pay(name, row, "Purchases", cost=row.volume * offer.cost)
        books.came[row.product, "site", row.site] += row.volume
        books.give(offer.byproduct, row.site, row.volume * offer.byproduct_quantity, "purchase", name)
        bought[offer.key] += row.volume
    for key, offer in offers.items():
        name = f"{offer.product} from {offer.supplier}"
        books.within(name, bought[key], offer.min_volume, offer.max_volume)
        books.use("purchase", name, bought[key], offer.max_volume)


def check_sales(books: Books) -> None:
    mill = books.mill
    markets, prices, lanes = by_key(mill.demand), by_key(mill.prices), by_key(mill.transport)
    delivered: dict[tuple[str, str], float] = defaultdict(float)
    revenue: dict[str, float] = defaultdict(float)
    for sale in books.tables["sales"]:
        product, what = mill.product[sale.product], f"{sale.product} to {sale.customer}"
        market, lane = markets[sale.customer, product.group], lanes.get((sale.customer, sale.product, sale.origin))
        if sale.site:
            lane = lanes.get((sale.customer, sale.product, sale.site)) or lane
        price = (prices.get((sale.customer, sale.product)) or market).price
        books.equal(f"the price of {what}", sale.price, price)
        books.equal(f"the revenue of {what}", sale.revenue, sale.volume * price)
        if product.kind in WOOD:
            sales, transport, place = "Log and chip sales", "Transport of logs and chips", "source"
        elif sale.origin:
            sales, transport, place = "Sales from converters", "Transport from converters", "converter"
        elif product.kind in PULP_AND_PAPER:
            sales, transport, place = "Pulp and paper sales", "Transport from the mill", "site"
        else:
            sales, transport, place = "Residue and energy sales", "Transport of residues and energy", "site"
        books.pay(what, sale, transport, transport_cost=sale.volume * (lane.cost if lane else market.transport_cost))
        books.money["Revenue", sales].append(sale.volume * price)
        books.expect(product.kind not in ("non_fibre", "emission"), f"{sale.product} is sold")
        books.expect(place != "converter" or product.kind == "converted", f"{sale.origin} sells {sale.product}")
        books.expect(place == "site" or not sale.site, f"{what} ships from two places")
        books.went[sale.product, place, sale.site if place == "site" else sale.origin] += sale.volume
        revenue[product.group] += sale.volume * price
        delivered[sale.customer, product.group] += sale.volume
    totals: dict[str, float] = defaultdict(float)
    for market in mill.demand:
        name, volume = f"{market.group} to {market.customer}", delivered[market.customer, market.group]
        books.within(f"the sale of {name}", volume, market.min_volume, market.max_volume)
        books.use("demand", name, volume, market.max_volume)
        totals[market.group] += volume
    _product_range(books, totals, revenue)
    if mill.pack.setting("equal_sales") == "yes":
        common = [volume for group, volume in totals.items() if mill.members_of[group][0].kind in PULP_AND_PAPER]
        books.equal("the least of the equal sales", min(common, default=0), max(common, default=0))


def _product_range(books: Books, volumes: dict[str, float], revenue: dict[str, float]) -> None:
    rows, markets = books.tables["product_range"], books.mill.markets_of
    books.expect({row.group for row in rows} == markets.keys(), "the product range isn't that of the demand table")
    for row in rows:
        books.equal(f"the volume of {row.group}", row.volume, volumes[row.group])
        books.equal(f"the revenue of {row.group}", row.revenue, revenue[row.group])
        demand = sum(market.max_volume for market in markets[row.group])
        stated = math.inf if math.isnan(row.demand) else row.demand
        books.expect(math.isclose(stated, demand), f"the demand for {row.group} is {demand:g}, not {stated:g}")
