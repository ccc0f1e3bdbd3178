"""One year of a company: what it takes, hauls, makes and sells. Numbers in brackets are the paper's equations."""

from collections import defaultdict
from itertools import permutations
from math import inf, isinf, isnan

from engine.pack.mill import mill_of
from tests.reference.program import ones

STAGE = {"pulp": "pulping", "paper": "papermaking", "residue": "utility", "energy": "utility"}


def grouped(rows, *columns):
    groups = defaultdict(list)
    for row in rows:
        key = tuple(getattr(row, column) for column in columns)
        groups[key if len(key) > 1 else key[0]].append(row)
    return groups


class Year:
    """Adds itself to a program, with all its money multiplied by `weight`."""

    def __init__(self, program, pack, weight):
        self.program, self.pack, self.weight = program, pack, weight
        self.row, self.between, self.table = program.row, program.between, mill_of(pack).rows
        self.sites = [row.site for row in self.table("sites")] or [""]
        self.site_of = {row.system: row.site or self.sites[0] for row in self.table("systems")}
        self.kind = {row.product: row.kind for row in self.table("products")}
        self.group = {row.product: row.group for row in self.table("products")}
        self.lanes = {(row.origin, row.destination, row.group): row for row in self.table("haulage")}
        # Sums, by product and place.
        self.at_site, self.at_source, self.at_converter = defaultdict(list), defaultdict(list), defaultdict(list)
        self.made, self.fed = defaultdict(list), defaultdict(list)
        self.carried = defaultdict(list)  # by haulage row
        self.commitments = {}
        program.constant -= weight * pack.setting("overhead_cost")
        self.add_sources()
        self.add_purchases()
        self.add_transfers()
        self.add_systems()
        self.add_recipes()
        self.add_chip_yards()
        self.add_conversions()
        self.add_sales()
        self.add_disposal()
        for balances in (self.at_site, self.at_source, self.at_converter):
            for terms in balances.values():
                self.row(terms, 0, 0)  # (4)-(11)
        for key, flows in self.carried.items():
            self.row(ones(flows), 0, self.lanes[key].max_volume)

    def flow(self, profit=0.0):
        return self.program.flow(self.weight * profit)

    def switch(self, cost=0.0, status="optional"):
        return self.program.switch(self.weight * cost, status)

    def commitment(self, name, cost, status):
        self.commitments[name] = self.switch(cost, status)
        return self.commitments[name]

    def make(self, product, site, variable, quantity):
        if product:
            self.at_site[product, site].append((variable, quantity))
            self.made[product, site].append((variable, quantity))

    def lane(self, origin, destination, product):
        """The key of the row that names the product's group, or else of the one whose group is blank."""
        for key in ((origin, destination, self.group[product]), (origin, destination, "")):
            if key in self.lanes:
                return key
        return None

    def haul(self, origin, destination, product, free, cost=0.0):
        """The flow that goes this way, or None if none can."""
        if free:
            return self.flow(-cost)
        if not (key := self.lane(origin, destination, product)):
            return None
        self.carried[key].append(self.flow(-cost - self.lanes[key].cost))
        return self.carried[key][-1]

    def deliveries(self, origin, product, cost=0.0):
        """From a source or supplier: the flow to each site that it reaches."""
        free = all(start != origin for start, _, _ in self.lanes)
        flows = {site: self.haul(origin, site, product, free, cost) for site in self.sites}
        flows = {site: flow for site, flow in flows.items() if flow is not None}
        for site, flow in flows.items():
            self.at_site[product, site].append((flow, 1))
        return flows

    def add_sources(self):
        grades = grouped(self.table("sorting_grades"), "source", "option")
        for source, options in grouped(self.table("sorting_options"), "source").items():
            chosen = [self.commitment(("option", source, row.option), row.fixed_cost, row.status) for row in options]
            self.row(ones(chosen), 1, 1)  # (27)
            for row, y in zip(options, chosen):
                f = self.flow(-sum(grade.share * grade.cost for grade in grades[source, row.option]))
                self.between([(f, 1)], y, row.min_volume, row.max_volume)  # (13)
                for grade in grades[source, row.option]:
                    self.at_source[grade.product, source].append((f, grade.share))
        for (product, source), terms in self.at_source.items():
            terms += ones(self.deliveries(source, product).values(), -1)

    def add_purchases(self):
        for row in self.table("purchases"):
            flows = self.deliveries(row.supplier, row.product, row.cost)
            self.row(ones(flows.values()), row.min_volume, row.max_volume)  # (12)
            for site, flow in flows.items():
                self.make(row.byproduct, site, flow, row.byproduct_quantity)

    def add_transfers(self):
        for origin, destination in permutations(self.sites, 2):
            for product, kind in self.kind.items():
                named = (origin, destination, self.group[product]) in self.lanes
                if kind == "emission" or (kind == "energy" and not named):
                    continue
                if (flow := self.haul(origin, destination, product, free=False)) is not None:
                    self.at_site[product, origin].append((flow, -1))
                    self.at_site[product, destination].append((flow, 1))

    def add_systems(self):
        self.systems = grouped(self.table("systems"), "kind")
        self.runs, self.has, self.lines = {}, {}, defaultdict(list)
        for row in self.table("systems"):
            self.runs[row.system] = self.commitment(("runs", row.system), row.fixed_cost, row.status)
            self.has[row.system] = [self.runs[row.system]]
            if not isnan(row.idle_cost):
                self.has[row.system].append(self.commitment(("idle", row.system), row.idle_cost, row.idle_status))
            self.lines[self.line_of(row)] += self.has[row.system]
        for switches in self.lines.values():
            self.row(ones(switches), 0, 1)  # (26)
        for row in self.table("sites"):
            working = self.switch(row.fixed_cost)
            own = [y for system, y in self.runs.items() if self.site_of[system] == row.site]
            self.row([*ones(own), (working, -1)], 0, inf)
            for y in own:
                self.row([(working, 1), (y, -1)], 0, inf)

    def line_of(self, system):
        return self.site_of[system.system], system.kind, system.line

    def add_recipes(self):
        self.rows_of = {
            name: grouped(self.table(f"recipe_{name}"), "recipe")
            for name in ("inputs", "byproducts", "equipment", "systems", "blends", "specs")
        }
        self.value = {(row.product, row.property): row.value for row in self.table("product_properties")}
        self.capacity = {(row.system, row.equipment): row.capacity for row in self.table("system_equipment")}
        self.load = defaultdict(list)  # by the systems that bear it, and equipment
        for row in self.table("recipes"):
            y = self.switch(row.fixed_cost, row.status)
            if stage := self.systems[STAGE[self.kind[row.output]]]:
                parts = self.parts_on_systems(row, y, [each.system for each in stage])
            else:
                parts = [(site, self.flow(-row.variable_cost)) for site in self.sites]
            self.between(ones(x for _, x in parts), y, row.min_output, row.max_output)  # (15)
            for site, x in parts:
                self.add_part(row, site, x)
        for (systems, equipment), terms in self.load.items():
            fitted = [m for m in systems if (m, equipment) in self.capacity]
            self.program.gates.append((terms, [(self.runs[m], self.capacity[m, equipment]) for m in fitted]))  # (20)

    def parts_on_systems(self, row, used, stage):
        """A recipe's output on each system that can make it, with that system's site."""
        needs = self.rows_of["equipment"][row.recipe]
        own = {each.system: each for each in self.rows_of["systems"][row.recipe]}
        speed = {m: own[m].speed if m in own else 1.0 for m in stage}
        able = [m for m in stage if speed[m] and all((m, need.equipment) in self.capacity for need in needs)]
        self.row([(used, -1), *ones(self.runs[m] for m in able)], 0, inf)  # (14), corrected
        if self.pack.setting("format") == 1:  # one system runs, so the paper has no need to split the output
            x = self.flow(-row.variable_cost)
            for need in needs:
                self.load[tuple(stage), need.equipment].append((x, need.usage))
            return [("", x)]
        parts = []
        for m in able:
            own_cost = m in own and not isnan(own[m].variable_cost)
            x = self.flow(-(own[m] if own_cost else row).variable_cost)
            self.between([(x, 1)], self.runs[m], 0, row.max_output)
            for need in needs:
                self.load[(m,), need.equipment].append((x, need.usage / speed[m]))
            parts.append((self.site_of[m], x))
        return parts

    def add_part(self, row, site, x):
        self.make(row.output, site, x, 1)
        for other in self.rows_of["byproducts"][row.recipe]:
            self.make(other.product, site, x, other.quantity)
        taken = [(part.product, x, part.quantity) for part in self.rows_of["inputs"][row.recipe]]
        taken += [(product, z, 1) for product, z in self.furnish(row, x).items()]
        for product, variable, quantity in taken:
            self.at_site[product, site].append((variable, -quantity))
            most = row.max_output * (quantity if variable == x else row.blend_quantity)
            if quantity and most > 0:
                self.fed[product, site].append((variable, quantity, most))

    def furnish(self, row, x):
        """The flow of each member."""
        members = self.rows_of["blends"][row.recipe]
        mix = {member.product: self.flow() for member in members}
        if members:
            self.row([*ones(mix.values()), (x, -row.blend_quantity)], 0, 0)
        for member in members:
            self.row([(mix[member.product], 1), (x, -row.blend_quantity * member.min_share)], 0, inf)
            self.row([(mix[member.product], 1), (x, -row.blend_quantity * member.max_share)], -inf, 0)
        for spec in self.rows_of["specs"][row.recipe]:
            for limit, sense in ((spec.min_value, (0, inf)), (spec.max_value, (-inf, 0))):
                if not isinf(limit):
                    self.row([(z, self.value[p, spec.property] - limit) for p, z in mix.items()], *sense)
        return mix

    def add_chip_yards(self):
        for site in self.sites:
            if not (yards := [m for m in self.systems["chip_handling"] if self.site_of[m.system] == site]):
                continue
            used = {p: self.switch() for p, place in self.fed if place == site and self.kind[p] == "chip"}
            for p, y in used.items():
                flows = [(variable, quantity) for variable, quantity, _ in self.fed[p, site]]
                self.between(flows, y, 0, sum(most for *_, most in self.fed[p, site]))  # (24), corrected
            bins = [(self.runs[m.system], len(used) if isinf(m.max_chip_grades) else m.max_chip_grades) for m in yards]
            self.row([*ones(used.values(), -1), *bins], 0, inf)  # (25), corrected

    def add_conversions(self):
        converters = {row.converter: row for row in self.table("converters")}
        plants = self.runs | {
            name: self.commitment(("engaged", name), 0, row.status) for name, row in converters.items()
        }
        load = defaultdict(list)
        for row in self.table("conversions"):
            outside = converters.get(row.plant)
            x, y = self.flow(-row.variable_cost), self.switch(row.fixed_cost)
            self.row([(plants[row.plant], 1), (y, -1)], 0, inf)  # (16), (18)
            self.between([(x, 1)], y, 0, min(row.max_output, outside.max_volume if outside else inf))  # (17), (19)
            load[row.plant].append((x, 1 if outside else row.capacity_use))
            if outside:
                self.at_converter[row.output, row.plant].append((x, 1))
                self.row([*ones(self.sent_to_converter(row)), (x, -row.quantity)], 0, 0)
            else:
                site = self.site_of[row.plant]
                self.at_site[row.input, site].append((x, -row.quantity))
                self.make(row.output, site, x, 1)
                self.make(row.byproduct, site, x, row.byproduct_quantity)
        for row in self.systems["chipping"] + self.systems["converting"]:
            self.between(load[row.system], plants[row.system], 0, row.capacity)  # (21)
        for name, row in converters.items():
            self.between(load[name], plants[name], row.min_volume, row.max_volume)  # (22), corrected

    def sent_to_converter(self, route):
        free, flows = all(end != route.plant for _, end, _ in self.lanes), []
        for site in self.sites:
            if (flow := self.haul(site, route.plant, route.input, free)) is not None:
                self.at_site[route.input, site].append((flow, -1))
                flows.append(flow)
        return flows

    def sellers(self, product):
        """Each balance that a product can be sold from, with the origins that a transport row may give, in order."""
        if self.kind[product] in ("non_fibre", "emission"):
            return []
        if self.kind[product] in ("log", "chip"):
            return [(terms, [source]) for (own, source), terms in self.at_source.items() if own == product]
        sellers = [(self.at_site[product, site], [site, ""]) for site in self.sites]
        return sellers + [(terms, [name]) for (own, name), terms in self.at_converter.items() if own == product]

    def add_sales(self):
        members = grouped(self.table("products"), "group")
        prices = {(row.customer, row.product): row.price for row in self.table("prices")}
        freight = {(row.customer, row.product, row.origin): row.cost for row in self.table("transport")}
        by_group, side_streams = defaultdict(list), defaultdict(list)
        for row in self.table("demand"):
            sold = []
            for p in (member.product for member in members[row.group]):
                for balance, origins in self.sellers(p):
                    keys = [(row.customer, p, origin) for origin in origins]
                    cost = next((freight[key] for key in keys if key in freight), row.transport_cost)
                    sold.append(f := self.flow(prices.get((row.customer, p), row.price) - cost))
                    balance.append((f, -1))
                    if self.kind[p] in ("residue", "energy"):
                        side_streams[p, origins[0]].append(f)
            self.row(ones(sold), row.min_volume, row.max_volume)  # (1)-(3)
            if members[row.group][0].kind in ("pulp", "paper", "converted"):
                by_group[row.group] += sold
        for key, sold in side_streams.items():
            self.row([*self.made[key], *ones(sold, -1)], 0, inf)
        if self.pack.setting("equal_sales") == "yes":
            common = self.flow()
            for sold in by_group.values():
                self.row([*ones(sold), (common, -1)], 0, 0)  # (45), (46)

    def add_disposal(self):
        terms = {product: (0.0, inf) for product, kind in self.kind.items() if kind in ("energy", "emission")}
        terms |= {row.product: (row.cost, row.max_volume) for row in self.table("disposal")}
        for product, (cost, most) in terms.items():
            flows = [self.flow(-cost) for _ in self.sites]
            self.row(ones(flows), 0, most)
            for site, flow in zip(self.sites, flows):
                self.at_site[product, site].append((flow, -1))
