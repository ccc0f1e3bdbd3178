"""The boilers and turbine of a described mill, what becomes of its residues, and the supplies that it buys."""

from engine.setup import typical
from engine.setup.answers import POWER_BOILER, RECOVERY_BOILER, TURBINE
from engine.setup.draft import Draft, Given, rough_up
from engine.setup.typical import BARK, CO2, FIRING, GAS, HIGH_STEAM, LIQUOR, POWER, STEAM, TALL_OIL

_FIRED = {LIQUOR: "Liquor firing (t solids)", BARK: "Bark firing (t)", GAS: "Gas firing (GJ)"}


def add_utilities(draft: Draft, burns_liquor: bool, burns_bark: bool) -> None:
    """After all that uses steam or leaves a residue. Gas can raise all the steam, and a recovery boiler has a turbine.

    They have no fixed costs of their own.
    """
    liquor, bark, heat = draft.arising.get(LIQUOR, 0), draft.arising.get(BARK, 0), draft.used.get(STEAM, 0)
    recovers = burns_liquor and liquor > 0
    fuels = {BARK: bark} if burns_bark and bark else {}
    if heat:
        fuels[GAS] = heat * FIRING[GAS].fuel
    if fuels:
        _add_boiler(draft, POWER_BOILER, fuels, HIGH_STEAM if recovers else STEAM)
    if recovers:
        _add_boiler(draft, RECOVERY_BOILER, {LIQUOR: liquor}, HIGH_STEAM)
        _add_turbine(draft, heat, liquor / FIRING[LIQUOR].fuel + fuels.get(BARK, 0) / FIRING[BARK].fuel)
    if liquor:
        draft.add("products", product=LIQUOR, kind="residue", unit="t solids", tonnes_per_unit=typical.WOOD_IN_LIQUOR)
        if not recovers:
            _add_disposal(draft, LIQUOR)
    if bark:
        draft.add("products", product=BARK, kind="residue")
        if burns_bark:
            _add_disposal(draft, BARK)
        else:
            _add_outlet(draft, BARK)
    if TALL_OIL in draft.arising:
        draft.add("products", product=TALL_OIL, kind="residue")
        _add_outlet(draft, TALL_OIL)
    draft.add("products", product=STEAM, kind="energy", unit="GJ")


def _add_boiler(draft: Draft, name: str, fuels: dict[str, float], steam: str) -> None:
    capacities = {_FIRED[fuel]: rough_up(typical.UTILITY_HEADROOM * amount) for fuel, amount in fuels.items()}
    draft.system(name, "utility", capacities)
    for fuel in fuels:
        firing = FIRING[fuel]
        draft.recipe(f"Steam from {fuel.lower()}", steam, firing.cost, {fuel: firing.fuel}, {_FIRED[fuel]: firing.fuel})


def _add_turbine(draft: Draft, heat: float, raised: float) -> None:
    """`heat` is the steam that the mill uses, and `raised` what its own fuels give."""
    power = heat / typical.BACK_PRESSURE_EXHAUST
    spare = max(raised - power * typical.BACK_PRESSURE_STEAM, 0.05 * raised) / typical.CONDENSING_STEAM
    generator, condenser, valve = "Generator (MWh)", "Condenser (MWh)", "Reducing valve (GJ)"
    sizes = {generator: power + spare, condenser: spare, valve: heat}
    capacities = {piece: rough_up(typical.UTILITY_HEADROOM * size) for piece, size in sizes.items()}
    draft.system(TURBINE, "utility", capacities)
    draft.add("products", product=HIGH_STEAM, kind="energy", unit="GJ")
    one, cost, exhaust = Given(1), typical.TURBINE_COST, {STEAM: typical.BACK_PRESSURE_EXHAUST}
    draft.recipe(
        "Back-pressure power", POWER, cost, {HIGH_STEAM: typical.BACK_PRESSURE_STEAM}, {generator: one}, exhaust
    )
    draft.recipe(
        "Condensing power", POWER, cost, {HIGH_STEAM: typical.CONDENSING_STEAM}, {generator: one, condenser: one}
    )
    draft.recipe("Let-down steam", STEAM, Given(0), {HIGH_STEAM: one}, {valve: one})
    _add_outlet(draft, POWER)


def _add_outlet(draft: Draft, product: str) -> None:
    customer, price = typical.OUTLETS[product]
    draft.add("demand", customer=customer, group=product, price=price)


def _add_disposal(draft: Draft, product: str) -> None:
    draft.add("disposal", product=product, cost=typical.DISPOSAL_COST[product])


def add_supplies(draft: Draft) -> None:
    """After every recipe: whatever they use that the mill buys."""
    for name, supply in typical.SUPPLIES.items():
        if name not in draft.used:
            continue
        draft.add("products", product=name, kind=supply.kind, unit=supply.unit)
        fumes = {"byproduct": CO2, "byproduct_quantity": typical.GAS_CO2} if name == GAS else {}
        draft.add("purchases", supplier=supply.supplier, product=name, cost=supply.cost, **fumes)
    if GAS in draft.used:
        draft.add("products", product=CO2, kind="emission")
        _add_disposal(draft, CO2)
