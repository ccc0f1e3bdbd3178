"""The audit of by-products, of what is got rid of, and of the rule against reselling residues and energy."""

from collections import defaultdict

from engine.audit.books import Books


def check_side_streams(books: Books) -> None:
    stated = {(row.site, row.product, row.kind, row.name): row.volume for row in books.tables["byproducts"]}
    for key in stated.keys() | books.byproducts.keys():
        books.equal(f"{key[1]} from {key[3]}", stated.get(key, 0.0), books.byproducts[key])
    _disposal(books)
    sold: dict[tuple[str, str], float] = defaultdict(float)
    for sale in books.tables["sales"]:
        if books.mill.product[sale.product].kind in ("residue", "energy"):
            sold[sale.product, sale.site] += sale.volume
    for (product, site), volume in sold.items():
        books.within(f"the sale of {product}, beside what is made", volume, 0, books.made[product, site])


def _disposal(books: Books) -> None:
    terms, gone = {row.product: row for row in books.mill.disposal}, defaultdict[str, float](float)
    for row in books.tables["disposal"]:
        kind, own = books.mill.product[row.product].kind, terms.get(row.product)
        books.expect(own is not None or kind in ("energy", "emission"), f"{row.product} can't be got rid of")
        line = "Emission charges" if kind == "emission" else "Disposal"
        books.pay(row.product, row, line, cost=row.volume * own.cost if own else 0.0)
        books.went[row.product, "site", row.site] += row.volume
        gone[row.product] += row.volume
    for product, own in terms.items():
        books.within(f"the disposal of {product}", gone[product], 0, own.max_volume)
        books.use("disposal", product, gone[product], own.max_volume)
