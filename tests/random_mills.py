"""Seeded random mills that between them use every feature of the format. A mill is {table: [row as a dict]}."""

import csv
import io
import random
from collections import defaultdict
from copy import deepcopy

import engine

NINES = 999999999999
LIMITS = ("max_volume", "max_output", "capacity")
VOLUMES = (*LIMITS, "min_volume", "min_output")
UNIT_MONEY = ("cost", "variable_cost", "price", "transport_cost")


def tiny(seed, no_limit=(None, NINES), open_share=0.3):
    """About 8 switches. `open_share` of the limits are drawn from `no_limit`, so some mills are unbounded."""
    return Mill(seed, 1, no_limit, open_share).tables


def small(seed, no_limit=(None,), open_share=0.3):
    """30 to 60 switches. Every market has a real limit, so that flows stay small enough for a plain big-M."""
    return Mill(seed, 3, no_limit, open_share).tables


def as_pack(mill):
    files = {}
    for name, rows in mill.items():
        if rows:
            text = io.StringIO()
            writer = csv.DictWriter(text, list(dict.fromkeys(column for row in rows for column in row)))
            writer.writeheader()
            writer.writerows(rows)
            files[f"{name}.csv"] = text.getvalue().encode()
    return engine.read_pack(files)


def in_other_units(mill, volume=1.0, money=1.0):
    """The same mill with each volume multiplied by `volume`, and each sum of money by `money`."""
    factors = dict.fromkeys(VOLUMES, volume) | dict.fromkeys(UNIT_MONEY, money / volume) | {"fixed_cost": money}
    mill = deepcopy(mill)
    for row in (row for rows in mill.values() for row in rows):
        for column in factors.keys() & row.keys():
            if row[column] is not None:
                row[column] *= factors[column]
        if row.get("setting") == "overhead_cost":
            row["value"] *= money
    return mill


def loosened(mill, seed):
    """The same mill with three limits eased: a maximum doubled or left blank, or a minimum dropped."""
    rng, mill = random.Random(seed), deepcopy(mill)
    columns = (*VOLUMES, "max_chip_grades", "min_share", "max_share", "min_value", "max_value")
    cells = [
        (name, row, column) for name, rows in mill.items() for row in rows for column in columns if row.get(column)
    ]
    for name, row, column in rng.sample(cells, 3):
        doubled = column in LIMITS and (name in ("system_equipment", "demand") or rng.random() < 0.5)
        row[column] = 2 * row[column] if doubled else None
    return mill


class Mill:
    def __init__(self, seed, size, no_limit, open_share):
        self.rng, self.size, self.no_limit, self.open_share = random.Random(seed), size, no_limit, open_share
        self.tables = defaultdict(list)
        extras = ["sorting", "chipping", "chip_handling", "pulping", "papermaking", "converting", "converter"]
        self.extras = self.some(extras, 2 if size == 1 else 6)
        counts = {"log": 2, "chip": max(2, size), "pulp": max(2, size), "paper": size, "converted": 2, "non_fibre": 1}
        self.names = {kind: [f"{kind} {i}" for i in range(count)] for kind, count in counts.items()}
        self.group = {}
        for kind, names in self.names.items():
            as_one = self.chance(0.3)
            for name in names:
                self.group[name] = f"any {kind}" if as_one else name
                self.add("products", product=name, kind=kind, group=self.group[name])
                self.add("product_properties", product=name, property="tensile", value=self.rng.randint(20, 80))
        self.add("settings", setting="overhead_cost", value=self.rng.choice([0, 5000]))
        self.add("settings", setting="equal_sales", value="yes" if self.chance(0.1) else "no")
        self.origins = defaultdict(list, {name: [None] for name in self.names["pulp"] + self.names["paper"]})
        self.supply()
        self.systems()
        self.recipes()
        self.markets()

    def add(self, table, /, **row):
        self.tables[table].append(row)

    def chance(self, probability):
        return self.rng.random() < probability

    def some(self, names, count):
        return self.rng.sample(names, min(count, len(names)))

    def number(self, low, high):
        return round(self.rng.uniform(low, high), 2)

    def cost(self, low, high):
        return -self.number(1, low) if self.chance(0.06) else self.number(low, high)

    def fixed(self):
        return self.rng.choice([None, self.cost(500, 5000), self.cost(5000, 60000)])

    def limit(self, blank=True):
        choices = [limit for limit in self.no_limit if blank or limit]
        return self.rng.choice(choices) if choices and self.chance(self.open_share) else self.number(200, 2000)

    def minimum(self, probability):
        return self.number(5, 190) if self.chance(probability) else None

    def status(self):
        return self.rng.choice(["required", "off"]) if self.chance(0.12 / self.size) else None

    def supply(self):
        for source in [f"forest {i}" for i in range(self.size)] if "sorting" in self.extras else []:
            for option in ("mixed", "sorted"):
                row = {"source": source, "option": option}
                terms = {"min_volume": self.minimum(0.3), "max_volume": self.limit(), "fixed_cost": self.fixed()}
                self.add("sorting_options", **row, **terms, status=self.status() if option == "sorted" else None)
                grades = self.some(self.names["log"] + self.names["chip"], 1 if option == "mixed" else 2)
                first, kept = self.number(0.2, 0.8), self.rng.choice([1, 1, 0.9])
                for name, share in zip(grades, [1] if option == "mixed" else [first, 1 - first]):
                    self.add("sorting_grades", **row, product=name, share=share * kept, cost=self.cost(20, 60))
                    self.origins[name].append(source)
        offers = (("log", 0.8, 40), ("chip", 0.8, 70), ("pulp", 0.4, 450), ("paper", 0.2, 750), ("non_fibre", 1, 200))
        for kind, probability, cost in offers:
            for name in (name for name in self.names[kind] if self.chance(probability)):
                terms = {"min_volume": self.minimum(0.05), "max_volume": self.limit()}
                self.add("purchases", supplier="trader", product=name, cost=self.cost(cost / 2, cost * 1.5), **terms)

    def systems(self):
        for kind in (kind for kind in self.extras if kind != "sorting"):
            for i in range(self.rng.randint(1, 2) if self.size == 1 else 2):
                name = f"{kind} {i}"
                row = {"system": name, "kind": kind, "fixed_cost": self.fixed(), "status": self.status()}
                if kind == "converter":
                    terms = {"min_volume": self.minimum(0.6), "max_volume": self.limit(), "status": self.status()}
                    self.add("converters", converter=name, **terms)
                    self.routes(name, "paper", "converted", origin=name)
                elif kind == "chip_handling":
                    self.add("systems", **row, max_chip_grades=self.rng.choice([1, 1, 2, None]))
                elif kind in ("chipping", "converting"):
                    self.add("systems", **row, capacity=self.limit())
                    self.routes(name, *(("log", "chip") if kind == "chipping" else ("paper", "converted")))
                else:
                    self.add("systems", **row)
                    for piece in "ab" if i == 0 or self.chance(0.5) else "a":
                        self.add("system_equipment", system=name, equipment=kind + piece, capacity=self.limit(False))

    def routes(self, plant, before, after, origin=None):
        pairs = [(a, b) for a in self.names[before] for b in self.names[after]]
        for source, output in self.some(pairs, self.size):
            row = {"plant": plant, "output": output, "input": source, "quantity": self.number(1, 1.3)}
            costs = {"variable_cost": self.cost(5, 30), "fixed_cost": self.fixed()}
            use = self.rng.choice([None, 0, 0.5, 2])
            self.add("conversions", **row, **costs, capacity_use=use, max_output=self.limit())
            if after == "converted":
                self.origins[output].append(origin)

    def recipes(self):
        names = self.names
        outputs = names["pulp"] + names["paper"]
        for i, output in enumerate(outputs + self.rng.choices(outputs, k=self.size + 1 if self.size > 1 else 1)):
            recipe, pulp = f"recipe {i}", output in names["pulp"]
            feed, quantity = (names["chip"], self.number(1.1, 2.3)) if pulp else (names["pulp"], self.number(0.9, 1.2))
            if pulp and self.chance(0.35):  # groundwood, a further step on a pulp, or broke
                others = names[self.rng.choice(["log", "pulp", "paper"])]
                feed, quantity = [name for name in others if name != output], self.number(1, 1.3)
            row = {"recipe": recipe, "output": output, "variable_cost": self.cost(30, 150), "fixed_cost": self.fixed()}
            terms = {"min_output": self.minimum(0.3), "max_output": self.limit(), "status": self.status()}
            self.add("recipes", **row, **terms, blend_quantity=quantity if (blend := self.chance(0.35)) else None)
            inputs = {} if blend else {name: quantity / (n + 1) for n, name in enumerate(self.some(feed, 1 + i % 2))}
            for name in self.some([output, *names["non_fibre"], *names["paper"]], self.rng.choice([0, 0, 1])):
                inputs[name] = self.number(0.02, 0.2)
            for name, amount in inputs.items():
                self.add("recipe_inputs", recipe=recipe, product=name, quantity=amount)
            if blend:
                self.blend(recipe, feed)
            if (stage := "pulping" if pulp else "papermaking") in self.extras:
                for piece in self.some(["a", "b"], self.rng.randint(0, 2)):
                    self.add("recipe_equipment", recipe=recipe, equipment=stage + piece, usage=self.number(0.5, 2))

    def blend(self, recipe, members):
        for name in members:
            shares = {"min_share": self.rng.choice([None, None, 0.15]), "max_share": self.rng.choice([None, None, 0.7])}
            self.add("recipe_blends", recipe=recipe, product=name, **shares)
        values = [row["value"] for row in self.tables["product_properties"] if row["product"] in members]
        if self.chance(0.6):
            side = self.rng.choice(["min_value", "max_value"])
            self.add("recipe_specs", recipe=recipe, property="tensile", **{side: round(sum(values) / len(values), 1)})

    def markets(self):
        for kind, price in {"log": 40, "chip": 60, "pulp": 450, "paper": 850, "converted": 1200}.items():
            sellable = [name for name in self.names[kind] if self.origins[name]]
            for group in dict.fromkeys(self.group[name] for name in sellable):
                for customer in self.some(["home", "export"], self.rng.randint(0 if kind == "pulp" else 1, 2)):
                    most = self.limit() if self.size == 1 and self.chance(0.6) else self.number(200, 1000)
                    paid = -self.number(1, 20) if self.chance(0.1) else self.number(0.6 * price, 1.4 * price)
                    terms = {"price": paid, "transport_cost": self.cost(2, 20), "max_volume": most}
                    self.add("demand", customer=customer, group=group, **terms, min_volume=self.minimum(0.06))
                    for name in (name for name in sellable if self.group[name] == group):
                        lane = {"customer": customer, "product": name}
                        if self.chance(0.2):
                            self.add("prices", **lane, price=self.number(0.6 * price, 1.4 * price))
                        if self.chance(0.2):
                            origin = self.rng.choice(self.origins[name])
                            self.add("transport", **lane, origin=origin, cost=self.cost(2, 60))
