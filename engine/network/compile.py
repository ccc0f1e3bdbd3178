"""A checked pack to its network: first the activities and switches, then the constraint families."""

from collections.abc import Callable, Iterable

from engine.network import flow_families, plants, production, sales, supply, switch_families
from engine.network.network import Network
from engine.network.parts import Constraint
from engine.network.statement import Line
from engine.pack.mill import mill_of
from engine.pack.pack import Pack, derived

STEPS: list[Callable[[Network], None]] = [
    supply.sources,
    supply.purchases,
    supply.transfers,
    plants.sites,
    plants.systems,
    plants.converters,
    production.recipes,
    production.conversions,
    production.chip_grades,
    sales.sales,
    sales.disposal,
]

FAMILIES: list[Callable[[Network], Iterable[Constraint]]] = [
    flow_families.demand,
    flow_families.balance,
    flow_families.pooled_sales,
    flow_families.converter_balance,
    flow_families.own_wood_sales,
    flow_families.purchase_limits,
    flow_families.haulage_limits,
    flow_families.disposal_limits,
    flow_families.no_resale,
    flow_families.furnish_total,
    flow_families.furnish_shares,
    flow_families.furnish_specs,
    flow_families.equal_sales,
    switch_families.one_sorting_option,
    switch_families.sorting_volume,
    switch_families.one_system_on_a_line,
    switch_families.site_runs,
    switch_families.recipe_needs_system,
    switch_families.recipe_output,
    switch_families.part_needs_system,
    switch_families.route_needs_plant,
    switch_families.route_output,
    switch_families.equipment_capacity,
    switch_families.system_capacity,
    switch_families.converter_volume,
    switch_families.chip_grade_use,
    switch_families.chip_yard,
]


def network_of(pack: Pack) -> Network:
    """Compiled once for each pack. For a pack with periods, ask `horizon_of`."""
    return derived(pack, compile_pack)


def compile_pack(pack: Pack, period: str = "") -> Network:
    network = Network(mill_of(pack), {Line.OVERHEAD: -pack.setting("overhead_cost")}, period)
    for step in STEPS:
        step(network)
    for family in FAMILIES:
        network.constraints += family(network)
    return network
