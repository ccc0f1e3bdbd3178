"""Seeded synthetic mills. Every figure is invented."""

import random
from collections import defaultdict
from typing import NamedTuple

from engine.pack.table import Table
from tests.random_mills import as_pack


class Size(NamedTuple):
    softwoods: int
    hardwoods: int
    mixes: int
    sources: int
    papers: int
    furnishes: int
    customers: int
    systems: int
    converters: int


SIZES = {
    "tiny": Size(3, 3, 1, 4, 1, 8, 4, 2, 1),
    "small": Size(4, 3, 1, 6, 1, 15, 5, 3, 2),
    "medium": Size(6, 3, 3, 14, 3, 24, 14, 3, 3),
    "large": Size(9, 4, 6, 40, 8, 50, 40, 4, 6),
    "huge": Size(14, 8, 10, 90, 16, 90, 90, 5, 10),
}
# For each pulp: the wood, chips a tonne, cost, power, chemicals, equipment, tensile index and price.
PULPS = {
    "TMP": ("SW", 1.02, 60, 2.4, 0.03, ["Refiners"], 40, None),
    "BTMP": ("SW", 1.06, 90, 2.4, 0.09, ["Refiners", "Peroxide tower"], 40, None),
    "SKP": ("SW", 2.15, 120, 0.3, 0.08, ["Digester"], 98, 530),
    "BSKP": ("SW", 2.24, 150, 0.3, 0.14, ["Digester", "Bleach plant"], 98, 650),
    "BHKP": ("HW", 1.92, 140, 0.3, 0.12, ["Digester", "Bleach plant"], 65, 570),
}
# For each paper: its pulps, its other input, cost, equipment and price.
PAPERS = {
    "Newsprint": ({"TMP": 0.68, "SKP": 0.07}, ("Recycled pulp", 0.25), 110, ["Machine 1"], 620),
    "Coated": ({"BTMP": 0.55, "BSKP": 0.25}, ("Coating", 0.2), 190, ["Machine 2", "Coater"], 830),
    "Fine": ({"BSKP": 0.54, "BHKP": 0.26}, ("Coating", 0.2), 180, ["Machine 3", "Coater"], 830),
}
LINES = {
    "pulping": (50e6, {"Digester": 600e3, "Bleach plant": 480e3, "Refiners": 480e3, "Peroxide tower": 190e3}),
    "papermaking": (54e6, {"Machine 1": 320e3, "Machine 2": 310e3, "Machine 3": 350e3, "Coater": 480e3}),
}


class Draft:
    """The rows of a mill in format 1, with a chip yard."""

    def __init__(self, size, seed):
        self.size, self.rng, self.rows = SIZES[size], random.Random(seed), defaultdict(list)
        self.quality = {"SW": {}, "HW": {}}
        self.add("settings", "name", f"Synthetic {size} mill {seed}")
        self.add("settings", "overhead_cost", 20e6)
        for product, kind, cost in (
            ("Chemicals", "non_fibre", 420),
            ("Power", "non_fibre", 42),
            ("Coating", "non_fibre", 180),
        ):
            self.add("products", product, kind, None, "MWh" if product == "Power" else "t")
            self.add("purchases", "Market", product, cost)
        self.add("products", "Recycled pulp", "pulp")
        self.add("purchases", "Market", "Recycled pulp", 300, 0, 90e3)
        self.add("product_properties", "Recycled pulp", "tensile", 28)
        for part in (self.wood, self.pulps, self.papers, self.systems):
            part()

    def add(self, table, /, *cells, **named):
        """Cells without a name go in the order of the table's columns in format 1."""
        row = (dict(zip(Table.of(table).columns, cells)) if cells else {}) | named
        self.rows[table].append({name: float(cell) if isinstance(cell, int) else cell for name, cell in row.items()})

    def pack(self):
        return as_pack(self.rows)

    def near(self, value, spread):
        return round(value * self.rng.uniform(1 - spread, 1 + spread), 4)

    def market(self, group, price, volume, freight=50):
        buyers = self.rng.sample(range(self.size.customers), self.size.customers // 2)
        for index, buyer in enumerate(buyers):
            most = round(self.near(volume / len(buyers), 0.5))
            contract = most // 4 if index == 0 and group.startswith("Newsprint") and self.rng.random() < 0.3 else 0
            self.add(
                "demand",
                f"Customer {buyer + 1}",
                group,
                self.near(price, 0.06),
                self.near(freight, 0.4),
                contract,
                most,
            )

    def wood(self):
        size, sorts = self.size, {"SW": [], "HW": []}
        for wood, count in (("SW", size.softwoods), ("HW", size.hardwoods)):
            quality = self.quality[wood]
            quality |= {f"{wood}{index + 1}": self.near(1, 0.07) for index in range(count)}
            for mix in range(1, size.mixes + 1):
                species = self.rng.sample(list(quality)[:count], 3)
                for name, members in ((f"{wood} mix {mix}", species), (f"{wood} rest {mix}", species[1:])):
                    quality[name] = 0.99 * sum(quality[member] for member in members) / len(members)
                sorts[wood].append((mix, species))
            for grade in quality:
                self.add("products", f"{grade} chips", "chip", f"{wood} chips")
                if wood == "HW":
                    self.add("products", f"{grade} logs", "log", "HW logs", "m3", 0.4)
        for index in range(size.sources):
            wood, form, cost, volume = ("HW", "logs", 37, 2.8e6) if index % 4 == 2 else ("SW", "chips", 92, 1.4e6)
            (mix, species), source = self.rng.choice(sorts[wood]), f"Source {index + 1}"
            cost, most = self.near(cost, 0.08), round(self.near(volume / size.sources, 0.4))
            options = {
                "Unsorted": {f"{wood} mix {mix}": 1},
                "Two-way": {species[0]: 0.34, f"{wood} rest {mix}": 0.66},
                "Full sort": dict(zip(species, (0.34, 0.33, 0.33))),
            }
            for step, (option, grades) in enumerate(options.items()):
                self.add("sorting_options", source, option, round(0.3 * most) * (index % 4 == 0), most)
                for grade, share in grades.items():
                    self.add(
                        "sorting_grades", source, option, f"{grade} {form}", share, round(cost * (1 + step / 20), 2)
                    )
        for grade in ("SW1", "SW2"):
            self.add("purchases", "Chip trader", f"{grade} chips", self.near(138, 0.05), 0, 60e3)
        self.market("SW chips", 80, 200e3, 12)
        self.market("HW logs", 32, 200e3, 6)

    def recipe(self, name, output, cost, fixed_cost, inputs, equipment, least=None):
        self.add("recipes", name, output, cost, round(fixed_cost), least, 1e6)
        for product, quantity in inputs.items():
            self.add("recipe_inputs", name, product, round(quantity, 4))
        for piece, usage in equipment.items():
            self.add("recipe_equipment", name, piece, round(usage, 4))

    def pulps(self):
        for pulp, (wood, chips, cost, power, chemicals, equipment, tensile, price) in PULPS.items():
            for grade, quality in self.quality[wood].items():
                name, kraft = f"{pulp} {grade}", chips > 1.5
                self.add("products", name, "pulp", pulp)
                self.add("product_properties", name, "tensile", round(tensile * quality, 1))
                inputs = {f"{grade} chips": chips / quality**kraft, "Power": power / quality, "Chemicals": chemicals}
                usage = dict(zip(equipment, (self.near(1.15, 0.06) / quality, 1)))
                self.recipe(f"Make {name}", name, cost, self.near(270e3, 0.5), inputs, usage)
            if price:
                self.market(pulp, price, 110e3)

    def papers(self):
        size = self.size
        for family, (pulps, (other, quantity), cost, equipment, price) in PAPERS.items():
            for paper in (f"{family} {index + 1}" for index in range(size.papers)):
                self.add("products", paper, "paper")
                self.market(paper, self.near(price, 0.04), 300e3 / size.papers)
                for furnish in range(size.furnishes):
                    inputs = {self.any_pulp(pulp): share for pulp, share in pulps.items()} | {other: quantity}
                    usage, least = dict(zip(equipment, (self.near(1, 0.08), 1))), self.rng.choice([2000, None, None])
                    name = f"{paper} furnish {furnish + 1}"
                    self.recipe(name, paper, self.near(cost, 0.03), self.near(150e3, 0.65), inputs, usage, least)
                if family == "Newsprint" and int(paper[-1]) % 2:
                    self.recipe(name := f"{paper} open furnish", paper, cost, 200e3, {}, {"Machine 1": 1})
                    for member in dict.fromkeys(map(self.any_pulp, ("TMP", "TMP", "TMP", "SKP", "SKP"))):
                        self.add("recipe_blends", name, member)
                    self.add("recipe_blends", name, "Recycled pulp", 0.1, 0.3)
                    self.add("recipe_specs", name, "tensile", 42)

    def any_pulp(self, pulp):
        return f"{pulp} {self.rng.choice(list(self.quality[PULPS[pulp][0]]))}"

    def systems(self):
        size = self.size
        sheets = {f"Fine {i + 1} {cut}": f"Fine {i + 1}" for i in range(size.papers) for cut in ("A4", "folio")}
        for sheet in sheets:
            self.add("products", sheet, "converted")
            self.market(sheet, 1100, 180e3 / size.papers, 80)
        for index in range(size.systems):
            scale, n = 0.46 + 0.54 * index / (size.systems - 1), index + 1
            self.add("systems", f"Chip yard {n}", "chip_handling", round(600e3 * n**1.2), None, 2 * n)
            self.add(
                "systems", f"Chipper {n}", "chipping", round(self.near(2.4e6 * scale**0.7, 0.1)), round(455e3 * scale)
            )
            self.add(
                "systems", f"Sheeter {n}", "converting", round(self.near(4.8e6 * scale**0.7, 0.1)), round(117e3 * scale)
            )
            for kind, (cost, equipment) in LINES.items():
                self.add("systems", f"{kind} line {n}", kind, round(self.near(cost * scale**0.8, 0.08)))
                for piece, capacity in equipment.items():
                    if index or piece not in ("Peroxide tower", "Machine 2"):
                        self.add(
                            "system_equipment", f"{kind} line {n}", piece, round(self.near(capacity * scale, 0.12))
                        )
            for grade in self.quality["HW"]:
                figures = self.near(2.57, 0.05), self.near(8.7, 0.12), round(self.near(38e3, 0.4)), 1, 1e6
                self.add("conversions", f"Chipper {n}", f"{grade} chips", f"{grade} logs", *figures)
            for sheet, paper in sheets.items():
                figures = 1.05, self.near(52, 0.15), round(self.near(100e3, 0.4)), self.near(1.07, 0.05), 1e6
                self.add("conversions", f"Sheeter {n}", sheet, paper, *figures)
        for converter in (f"Converter {index + 1}" for index in range(size.converters)):
            self.add("converters", converter, round(self.near(7e3, 0.25)), round(self.near(31e3, 0.4)))
            for sheet in self.rng.sample(list(sheets), len(sheets) // 2):
                figures = self.near(1.06, 0.02), self.near(105, 0.14), round(self.near(50e3, 0.5))
                self.add("conversions", converter, sheet, sheets[sheet], *figures)
