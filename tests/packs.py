"""Small packs written inline."""

from textwrap import dedent

import engine

SMALLEST = {
    "products": "product,kind\nChips,chip\nPulp,pulp",
    "purchases": "supplier,product,cost,max_volume\nTrader,Chips,50,1000",
    "recipes": "recipe,output,variable_cost\nKraft,Pulp,100",
    "recipe_inputs": "recipe,product,quantity\nKraft,Chips,2",
    "demand": "customer,group,price,max_volume\nMarket,Pulp,600,10000",
}
"""1,000 t of chips make 500 t of pulp, at a margin of 600 - 100 - 2 x 50 = 400: a profit of 200,000."""

FORMAT_2 = "setting,value\nformat,2"
SMALLEST_2 = SMALLEST | {"settings": FORMAT_2}


def files(base=SMALLEST, **tables):
    """CSV files by name: `base`, with some tables replaced, or left out if None."""
    return {f"{name}.csv": dedent(text).strip().encode() for name, text in {**base, **tables}.items() if text}


def pack(base=SMALLEST, **tables):
    return engine.read_pack(files(base, **tables))


def folder(path, base=SMALLEST, **tables):
    path.mkdir(exist_ok=True)
    for name, content in files(base, **tables).items():
        (path / name).write_bytes(content)
    return path
