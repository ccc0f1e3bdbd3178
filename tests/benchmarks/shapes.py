"""Ways to vary a synthetic mill. A name such as `small+no-yard+blank:3` is a size, its traits and a seed."""

import random

import engine
from tests.benchmarks import works
from tests.benchmarks.mills import SIZES, Draft

WOOD = ("SW chips", "HW logs")


def no_yard(draft):
    draft.rows["systems"] = [row for row in draft.rows["systems"] if row["kind"] != "chip_handling"]


def paid_disposal(draft):
    """Unwanted wood costs money to get rid of, and some sorts cost money to set up."""
    for row in draft.rows["demand"]:
        if row["group"] in WOOD:
            row.update(price=-10.0, max_volume=2 * row["max_volume"])
    for row in draft.rows["sorting_options"]:
        if row["option"] != "Unsorted":
            row["fixed_cost"] = draft.rng.choice([0.0, 2e5, 8e5])


def blank_limits(draft):
    for row in (*draft.rows["recipes"], *draft.rows["conversions"]):
        row["max_output"] = None


def contracts(draft):
    for row in draft.rng.sample(_products_sold(draft), 4):
        row["min_volume"] = float(round(row["max_volume"] / 5))


def thin_margins(draft):
    for row in _products_sold(draft):
        row["price"] = round(0.93 * row["price"], 2)


def equal_sales(draft):
    draft.add("settings", "equal_sales", "yes")


def _products_sold(draft):
    return [row for row in draft.rows["demand"] if row["group"] not in WOOD and row["customer"] != works.SIDE_STREAMS]


TRAITS = {
    "lines": works.one_site,
    "sites": works.three_sites,
    "periods": works.five_periods,
    "no-yard": no_yard,
    "paid": paid_disposal,
    "blank": blank_limits,
    "contracts": contracts,
    "thin": thin_margins,
    "equal": equal_sales,
}
"""They are applied in this order. `periods` needs `lines` or `sites`."""


def drawn(count, seed):
    """Names of one-site, one-year mills. The three smaller sizes take turns, and each trait comes by lot."""
    lot, traits = random.Random(seed), [trait for trait in TRAITS if trait not in ("sites", "periods")]
    sizes = (("tiny", "small", "medium")[number % 3] for number in range(count))
    shapes = ("+".join([size, *(trait for trait in traits if lot.random() < 0.4)]) for size in sizes)
    return [f"{shape}:{lot.randrange(10_000, 100_000)}" for shape in shapes]


def load(name):
    """A generated mill, or else the pack at that path."""
    shape, _, seed = name.rpartition(":")
    size, *traits = shape.split("+")
    if size not in SIZES:
        return engine.read_pack(name)
    draft = Draft(size, int(seed))
    for trait in sorted(traits, key=list(TRAITS).index):
        TRAITS[trait](draft)
    return draft.pack()
