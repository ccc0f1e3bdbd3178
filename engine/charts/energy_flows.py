"""A plan's ledger as a graph of energy flows, which balance at every utility and every form of energy."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from engine.charts.energy_units import STEAM_GIGAJOULES, gigajoules
from engine.charts.flows import Flow, Station, visible, year_ledger
from engine.network.activities import Buy, Dispose, Haul, Make, Sell
from engine.network.parts import Activity, Node, Place, PlaceKind, SwitchKind
from engine.plan.ledger import Entry, Ledger
from engine.plan.plan import Plan
from engine.wording.words import listed

_LOSS = Station("loss", "Conversion losses")


@dataclass(frozen=True)
class EnergyGraph:
    """Its stages are fuel, utility, carrier, user, market, outlet and loss."""

    flows: tuple[Flow, ...]
    unit: str
    notes: list[str]


def energy_graph(plan: Plan, site: str | None = None) -> EnergyGraph:
    meter = _Meter(year_ledger(plan, site), site)
    flows = visible(flow for entry in meter.entries for flow in meter.flows(entry))
    return EnergyGraph(flows, meter.unit, meter.notes(flows))


class _Meter:
    """Measures the entries of one site, or of all, in the unit in which the pack counts most of its energy."""

    def __init__(self, ledger: Ledger, site: str | None) -> None:
        self.ledger, self.mill, self.site = ledger, ledger.network.mill, site
        self.entries = [entry for entry in ledger.entries if self._counts(entry.activity)]
        self.steam = self._steam_in_tonnes()
        self.contents = {
            row.product: content
            for row in self.mill.products
            if row.kind == "energy" and (content := gigajoules(row.unit))
        }
        totals = Counter[str]()
        for entry in ledger.entries:
            for node, volume in entry.outputs.items():
                if node.product in self.contents:
                    totals[self.mill.product[node.product].unit] += round(volume * self.contents[node.product])
        self.unit = max(totals, key=totals.__getitem__, default="GJ")
        self.contents |= {name: STEAM_GIGAJOULES * tonnes for name, tonnes in self.steam.items()}
        self.only_bought = set(self.contents) - {
            node.product for entry in self.entries if not isinstance(entry.activity, Buy) for node in entry.outputs
        }
        self.by_yield: dict[str, None] = {}
        self.left_out: dict[str, None] = {}

    def _counts(self, activity: Activity) -> bool:
        if not self.site:
            return not isinstance(activity, Haul)
        sent = isinstance(activity, Haul) and activity.origin.place == Place(PlaceKind.MILL, self.site)
        return sent or activity.site == self.site

    def _steam_in_tonnes(self) -> dict[str, float]:
        """Energy that is counted by weight is steam if it is called so, or if it is made and then used in a process."""
        made, used = set[str](), set[str]()
        for entry in self.ledger.entries_of(Make):
            made.update(node.product for node in entry.outputs)
            if self.mill.kind_of(entry.activity.recipe.output) != "energy":
                used.update(node.product for node in entry.inputs)
        return {
            row.product: tonnes
            for row in self.mill.products
            if row.kind == "energy" and not gigajoules(row.unit) and (tonnes := self.mill.tonnes(row.product))
            if "steam" in row.product.lower() or row.product in made & used
        }

    def notes(self, flows: tuple[Flow, ...]) -> list[str]:
        units = dict.fromkeys(flow.unit for flow in flows if flow.unit != self.unit and gigajoules(flow.unit))
        rates = [f"1 {unit} is {self._in_unit(gigajoules(unit) or 0.0):,.4g} {self.unit}" for unit in units]
        notes = [f"On this scale, {listed(rates)}."] if rates else []
        if self.steam:
            notes.append(f"A tonne of {listed(self.steam, 3, 'or')} is taken as {STEAM_GIGAJOULES} GJ.")
        if self.by_yield:
            fuels = listed(self.by_yield, 4)
            notes.append(f"Drawn by the energy that they yield, so without what is lost in burning them: {fuels}.")
        if self.left_out:
            notes.append(f"Left out where it isn't burnt, for want of a unit of energy: {listed(self.left_out, 4)}.")
        return notes

    def _in_unit(self, content: float) -> float:
        return content / (gigajoules(self.unit) or 1.0)

    def _carrier(self, product: str) -> Station:
        """What is only bought needs no bar but its first."""
        return Station("fuel" if product in self.only_bought else "carrier", product)

    def _flow(self, source: Station, target: Station, node: Node, volume: float) -> Flow:
        amount = self._in_unit(volume * self.contents[node.product])
        return Flow(source, target, amount, volume, self.mill.product[node.product].unit, target)

    def _into(self, target: Station, volumes: dict[Node, float]) -> Iterator[Flow]:
        for node, volume in volumes.items():
            if node.product in self.contents:
                yield self._flow(self._carrier(node.product), target, node, volume)
            elif self.mill.kind_of(node.product) == "energy" and target.stage != "utility":
                self.left_out[node.product] = None

    def _out_of(self, source: Station, volumes: dict[Node, float]) -> Iterator[Flow]:
        for node, volume in volumes.items():
            if node.product in self.contents:
                yield self._flow(source, self._carrier(node.product), node, volume)

    def flows(self, entry: Entry[Activity]) -> Iterator[Flow]:
        match activity := entry.activity:
            case Buy():
                for node, volume in entry.outputs.items():
                    if node.product not in self.only_bought:
                        yield from self._out_of(Station("fuel", f"{node.product}, bought"), {node: volume})
            case Haul() if activity.site == self.site:
                yield from self._out_of(Station("fuel", f"From {activity.origin.place.name}"), entry.outputs)
            case Haul():
                yield from self._into(Station("market", f"To {activity.destination.name}"), entry.inputs)
            case Sell():
                yield from self._into(Station("market", f"Sold to {activity.market.customer}"), entry.inputs)
            case Dispose():
                yield from self._into(Station("outlet", "Let off"), entry.inputs)
            case Make() if activity.recipe.output in self.contents:
                yield from self._converted(Station("utility", self._utility_name(activity)), entry)
            case Activity(main=Node() as main):
                product = self.mill.product[main.product]
                yield from self._into(Station("user", product.group), entry.inputs)
                yield from self._out_of(Station("fuel", f"Recovered from {product.group}"), entry.outputs)

    def _system(self, make: Make) -> str:
        running = (
            row for row in make.systems if self.ledger.network.switch(SwitchKind.SYSTEM, row.system) in self.ledger.on
        )
        return next((row.system for row in running), "")

    def _utility_name(self, make: Make) -> str:
        """Its system's, unless several sites are drawn together, or that system makes other things too."""
        system = self._system(make)
        if not system or (len(self.mill.sites) > 1 and not self.site):
            return make.recipe.recipe
        makes = (entry.activity for entry in self.entries if isinstance(entry.activity, Make))
        outputs = {each.recipe.output for each in makes if self._system(each) == system}
        return system if len(outputs) == 1 else make.recipe.recipe

    def _converted(self, utility: Station, entry: Entry[Activity]) -> Iterator[Flow]:
        """What comes out beyond the measured inputs is put down to the other fuels. What is missing is lost."""
        taken, given = list(self._into(utility, entry.inputs)), list(self._out_of(utility, entry.outputs))
        fuels, measured = self._fuels(entry), dict[str, float]()
        for name, volume in fuels.items():
            if content := gigajoules(self.mill.product[name].unit):
                measured[name] = self._in_unit(volume * content)
        surplus = sum(flow.amount for flow in given) - sum(flow.amount for flow in taken) - sum(measured.values())
        weights = {
            name: volume * (self.mill.tonnes(name) or 1.0) for name, volume in fuels.items() if name not in measured
        }
        if surplus > 0 and weights:
            self.by_yield |= dict.fromkeys(weights)
            measured |= {name: surplus * weight / sum(weights.values()) for name, weight in weights.items()}
        elif surplus > 0:
            yield Flow(Station("fuel", "Other energy"), utility, surplus, surplus, self.unit, utility)
        else:
            yield Flow(utility, _LOSS, -surplus, -surplus, self.unit, utility)
        for name, amount in measured.items():
            yield Flow(Station("fuel", name), utility, amount, fuels[name], self.mill.product[name].unit, utility)
        yield from (*taken, *given)

    def _fuels(self, entry: Entry[Activity]) -> dict[str, float]:
        """The inputs that have no balance here. One such as water or lime is a fuel only where nothing else is."""
        fuels, additives = defaultdict[str, float](float), defaultdict[str, float](float)
        for node, volume in entry.inputs.items():
            kind = self.mill.kind_of(node.product)
            if node.product not in self.contents and kind != "emission" and volume > 0:
                is_additive = kind == "non_fibre" and not gigajoules(self.mill.product[node.product].unit)
                (additives if is_additive else fuels)[node.product] += volume
        return fuels or additives
