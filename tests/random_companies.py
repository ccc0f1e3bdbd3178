"""Seeded random packs of format 2: a random mill, given by-products, lines, capital, sites and periods."""

from collections import defaultdict

from tests.random_mills import Mill

STAGE = {"pulp": "pulping", "paper": "papermaking", "residue": "utility", "energy": "utility"}
SIDE_STREAMS = {"residue": ["bark", "liquor"], "energy": ["steam", "power"], "emission": ["CO2"]}
LARGEST_FLOW = 1e5
SCENARIOS = {"Slump": 0.6, "Shock": 0.4}
"""With their probabilities."""


def company(seed, sites=None, periods=None, capital=True):
    """Up to three sites and three periods, unless their number is given."""
    return _Company(seed, sites, periods, capital).tables


class _Company(Mill):
    def __init__(self, seed, sites, periods, capital):
        super().__init__(seed, 2 if seed % 4 == 3 else 1, (None,), 0.25)
        site_count, period_count = self.rng.choice([0, 1, 2, 2, 3]), self.rng.choice([0, 0, 1, 2, 3, 3])
        period_count = min(period_count, 4 - self.size)
        self.sites = ["North", "South", "East"][: site_count if sites is None else sites]
        self.periods = ["2030", "2031", "Later"][: period_count if periods is None else periods]
        self.add("settings", setting="format", value=2)
        self.add("settings", setting="discount_rate", value=self.rng.choice([0, 0.08, 0.25]))
        self.side_streams()
        self.utilities()
        self.byproducts()
        self.lines()
        self.speeds()
        if capital:
            self.capital()
        if self.sites:
            self.haulage()
            self.site_transport()
        self.close_open_ends()
        self.strict = self.chance(0.2)
        if not self.strict:
            self.drop_obligations()
        self.forecast(capital)
        self.scenarios()

    def pick(self, *choices):
        return self.rng.choice(choices)

    def kind_of(self, product):
        return next(kind for kind, names in self.names.items() if product in names)

    def side_streams(self):
        for kind, names in SIDE_STREAMS.items():
            self.names[kind], as_one = names, self.chance(0.25)
            for name in names:
                self.group[name] = f"any {kind}" if as_one else name
                self.add("products", product=name, kind=kind, group=self.group[name])
                self.add("product_properties", product=name, property="tensile", value=self.rng.randint(20, 80))
                if self.chance(0.8 if kind == "residue" else 0.4):
                    self.add("disposal", product=name, cost=self.pick(0, self.cost(2, 40)), max_volume=self.limit())
                if kind != "emission" and self.chance(0.7):
                    terms = {"cost": self.cost(10, 60), "min_volume": self.minimum(0.03), "max_volume": self.limit()}
                    self.add("purchases", supplier=self.pick("trader", "grid"), product=name, **terms)
            for group in dict.fromkeys(self.group[name] for name in names if kind != "emission"):
                for customer in self.some(["home", "export"], self.rng.randint(0, 2)):
                    terms = {"price": self.cost(20, 120), "max_volume": self.number(50, 600)}
                    self.add("demand", customer=customer, group=group, **terms, transport_cost=self.pick(None, 3))
        for name in self.some(list(self.group), 2):
            if self.kind_of(name) not in SIDE_STREAMS:
                self.add("disposal", product=name, cost=self.cost(2, 40), max_volume=self.limit())

    def utilities(self):
        listed = self.chance(0.6)
        for i in range(self.rng.randint(1, 2) if listed else 0):
            self.add("systems", system=f"utility {i}", kind="utility", fixed_cost=self.pick(None, 800, 4000))
            for piece in "ab" if i == 0 else "a":
                self.add(
                    "system_equipment", system=f"utility {i}", equipment=f"utility{piece}", capacity=self.limit(False)
                )
        ways = [("steam", "bark"), ("steam", "liquor"), ("power", "steam"), ("bark", "log 0"), ("liquor", "CO2")]
        for output, fuel in self.some(ways, 3):
            recipe = f"{output} from {fuel}"
            terms = {"variable_cost": self.cost(2, 10), "fixed_cost": self.pick(None, 300), "max_output": self.limit()}
            self.add("recipes", recipe=recipe, output=output, **terms, min_output=self.minimum(0.15))
            if self.chance(0.25):
                self.blend(recipe, list(dict.fromkeys([fuel, "chip 0", "bark"])))
            else:
                self.add("recipe_inputs", recipe=recipe, product=fuel, quantity=self.number(0.4, 1.5))
            for piece in self.some(["a", "b"], self.rng.randint(0, 2) if listed else 0):
                self.add("recipe_equipment", recipe=recipe, equipment=f"utility{piece}", usage=self.number(0.5, 2))

    def byproducts(self):
        streams = [name for names in SIDE_STREAMS.values() for name in names]
        anything = [*streams, *streams, "log 0", "chip 1", "pulp 0", "paper 0"]
        for row in self.tables["recipes"]:
            recipe = row["recipe"]
            inputs = [each["product"] for each in self.tables["recipe_inputs"] if each["recipe"] == recipe]
            own = [name for name in (row["output"], *inputs) if self.kind_of(name) != "non_fibre"]
            for name in dict.fromkeys(self.some(anything + own, self.rng.randint(0, 2))):
                self.add("recipe_byproducts", recipe=recipe, product=name, quantity=self.pick(0, 0.05, 0.2, 0.3))
            if (name := self.pick(*streams)) not in inputs and self.chance(0.35):
                self.add("recipe_inputs", recipe=recipe, product=name, quantity=self.number(0.05, 0.5))
        routes = [row for row in self.tables["conversions"] if not row["plant"].startswith("converter")]
        for row in routes + self.tables["purchases"]:
            own = [name for name in (row.get("product"), row.get("input")) if name and "non_fibre" not in name]
            if self.chance(0.3):
                row.update(byproduct=self.pick(*anything, *own, *own), byproduct_quantity=self.pick(0, 0.1, 0.25))

    def lines(self):
        """Some systems get a twin, with the same equipment and routes; then each is put on a site and a line."""
        for row in list(self.tables["systems"]):
            if self.chance(0.4):
                twin = f"twin of {row['system']}"
                self.add("systems", **row | {"system": twin, "fixed_cost": self.fixed(), "status": None})
                for table, column in (("system_equipment", "system"), ("conversions", "plant")):
                    own = [each for each in self.tables[table] if each[column] == row["system"]]
                    self.tables[table] += [each | {column: twin} for each in own]
        staffed = self.sites[:-1] if len(self.sites) > 1 and self.chance(0.25) else self.sites
        for row in self.tables["systems"]:
            row["line"] = self.pick(None, None, "one", "two")
            row["site"] = self.pick(*staffed) if len(self.sites) > 1 else self.pick(None, *self.sites)
        for site in self.sites:
            self.add("sites", site=site, fixed_cost=self.pick(None, self.number(500, 30000), -self.number(500, 9000)))

    def speeds(self):
        for row in self.tables["recipes"]:
            for system in self.tables["systems"]:
                if system["kind"] == STAGE[self.kind_of(row["output"])] and self.chance(0.3):
                    terms = {
                        "speed": self.pick(None, 0, 0.5, 3),
                        "variable_cost": self.pick(None, 0, self.cost(20, 150)),
                    }
                    self.add("recipe_systems", recipe=row["recipe"], system=system["system"], **terms)
        for row in self.tables["recipe_equipment"]:
            if self.chance(0.1):
                row["usage"] = 0

    def capital(self):
        filled = set()
        for row in self.tables["systems"]:
            line = row["site"] if len(self.sites) > 1 else None, row["kind"], row["line"]
            if line not in filled and self.chance(0.5):
                row["existing"] = "yes"
                filled.add(line)
            for column in ("capital_cost", "closure_cost"):
                row[column] = self.pick(None, 0, self.number(5e3, 9e4), self.number(5e3, 9e4), -self.number(5e3, 4e4))
            row["life_years"] = self.pick(None, 1, 2.5, 8)
            row["idle_cost"] = self.pick(None, None, 0, self.cost(100, 3000))
            if row["idle_cost"] is not None and self.chance(0.12):
                row.update(self.pick({"status": "off"}, {"idle_status": "off"}, {"idle_status": "required"}))
        if self.chance(0.3):
            self.add("settings", setting="capital_budget", value=self.pick(0, self.number(2e4, 1e5)))

    def haulage(self):
        senders = [row["source"] for row in self.tables["sorting_options"]]
        senders += [row["supplier"] for row in self.tables["purchases"]]
        ways = [(a, b) for a in self.sites for b in self.sites if a != b]
        for name in dict.fromkeys(senders):
            ways += [(name, site) for site in self.sites if self.chance(0.5)]
        for row in self.tables["converters"]:
            ways += [(site, row["converter"]) for site in self.sites if self.chance(0.5)]
        groups = list(dict.fromkeys(self.group.values()))
        for origin, destination in ways:
            named = self.some(groups, self.rng.randint(0, 3))
            for group in [None, *named] if self.chance(0.75) else named:
                terms = {"cost": self.pick(None, self.cost(2, 30), self.cost(2, 30)), "max_volume": self.limit()}
                self.add("haulage", origin=origin, destination=destination, group=group, **terms)

    def site_transport(self):
        lanes = {(row["customer"], row["product"], row["origin"]) for row in self.tables["transport"]}
        for row in self.tables["demand"]:
            for name, group in self.group.items():
                if group == row["group"] and self.kind_of(name) not in ("log", "chip") and self.chance(0.25):
                    for origin in self.some([None, *self.sites], 2):
                        if (row["customer"], name, origin) not in lanes:
                            self.add(
                                "transport",
                                customer=row["customer"],
                                product=name,
                                origin=origin,
                                cost=self.cost(2, 60),
                            )

    def close_open_ends(self):
        """What earns money by itself gets a limit, and so does each market, so that the profit has one."""
        for table in ("purchases", "haulage", "disposal"):
            for row in self.tables[table]:
                if (row["cost"] or 0) < 0:
                    row["max_volume"] = row["max_volume"] or 700
        for row in self.tables["demand"] + self.tables["sorting_options"]:
            row["max_volume"] = row["max_volume"] or 1500
        for row in self.tables["recipes"]:
            if self.kind_of(row["output"]) in SIDE_STREAMS or row["variable_cost"] < 0:
                row["max_output"] = row["max_output"] or 1500

    def drop_obligations(self):
        """Which leaves most packs a plan."""
        for row in self.tables["purchases"] + self.tables["demand"] + self.tables["sorting_options"]:
            row["min_volume"] = None
        for row in self.tables["recipes"] + self.tables["converters"] + self.tables["systems"]:
            for column in ("status", "idle_status"):
                if row.get(column) == "required":
                    row[column] = None

    def change(self):
        """A change to a figure or status, as the columns that both tables of changes have."""
        table, key, column, action, value = self.pick(
            ("demand", "group", "price", "multiply", self.pick(0.1, 0.6, 1.8)),
            ("demand", None, "price", "multiply", self.pick(0.1, 0.6, 1.8)),
            ("demand", "customer", "price", "add", self.pick(-100, 150)),
            ("demand", "group", "price", "set", 500),
            ("demand", "group", "max_volume", "set", 250),
            ("purchases", "product", "cost", "add", 25),
            ("systems", "system", "fixed_cost", "set", self.pick(0, 70000)),
            ("systems", "system", "status", "set", self.pick("off", "optional", "required" if self.strict else "off")),
            ("systems", None, "capital_cost", "multiply", self.pick(0.3, 2)),
            ("systems", "system", "closure_cost", "multiply", self.pick(0, 3)),
            ("systems", "system", "life_years", "set", 1.5),
            ("system_equipment", "system", "capacity", "multiply", self.pick(0, 0.5, 2)),
            ("recipe_systems", "system", "speed", "set", self.pick(0, 2)),
            ("haulage", "destination", "cost", "add", 15),
            ("sites", "site", "fixed_cost", "add", 20000),
            ("disposal", "product", "cost", "add", 30),
            ("settings", None, "value", "add", 900),
        )
        if not self.tables[table]:
            return self.change()
        if table == "settings":
            where = "setting=overhead_cost"
        elif key:
            where = f"{key}={self.pick(*self.tables[table])[key]}"
        else:
            where = None
        return {"table": table, "where": where, "column": column, "action": action, "value": value}

    def forecast(self, capital):
        """Its rows come in no order of period."""
        for name in self.periods:
            budget = self.pick(None, None, 0, self.number(2e4, 1e5)) if capital else None
            self.add("periods", period=name, years=self.pick(None, 0.5, 2, 3.25), capital_budget=budget)
        for _ in range(2 * len(self.periods)):
            first = self.rng.randrange(len(self.periods))
            last = self.pick(None, None, *self.periods[first:])
            self.add("period_changes", period=self.periods[first], **self.change(), to_period=last)
        if len(self.periods) > 1:
            self.rows_come_and_go()

    def rows_come_and_go(self):
        steps = defaultdict(list)
        steps["add_row"] += [
            ("demand", f"customer=newcomer;group={self.group['pulp 0']};price=700;max_volume=300"),
            (
                "purchases",
                "supplier=latecomer;product=chip 0;cost=20;max_volume=400;byproduct=CO2;byproduct_quantity=0.1",
            ),
            ("recipes", "recipe=sunshine;output=power;variable_cost=5;fixed_cost=200;max_output=100"),
            ("products", "product=novelty;kind=emission"),
        ]
        steps["remove_rows"] += [(table, None) for table in ("recipe_byproducts", "transport") if self.tables[table]]
        for action, targets in steps.items():
            for table, where in self.some(targets, self.rng.randint(0, 2)):
                self.add("period_changes", period=self.pick(*self.periods[1:]), table=table, where=where, action=action)

    def scenarios(self):
        for name, probability in SCENARIOS.items():
            based_on = "Slump" if name == "Shock" and self.chance(0.5) else None
            self.add("scenarios", scenario=name, based_on=based_on, probability=probability)
            for _ in range(3):
                timing = {"from_period": self.pick(None, *self.periods)}
                if self.periods and self.chance(0.2):
                    timing["to_period"] = timing["from_period"] or self.periods[0]
                self.add("scenario_changes", scenario=name, **self.change(), **timing)
        if self.chance(0.3):
            change = {"table": "settings", "where": "setting=discount_rate", "column": "value", "action": "set"}
            self.add("scenarios", scenario="Dear money")
            self.add("scenario_changes", scenario="Dear money", **change, value=0.4)
