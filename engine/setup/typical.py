"""Typical figures for a mill. All are illustrative, and most of their sources were seen second-hand or in excerpts.

A figure with no source beside it, and every price and cost, is this project's own guess, in dollars. Wood, chips and
bark are counted dry, and pulp and paper air-dry.
"""

from typing import NamedTuple

SOFTWOOD, HARDWOOD = "softwood", "hardwood"


class Species(NamedTuple):
    wood: str
    density: float
    """Dry tonnes in a cubic metre."""
    bark: float
    """As a share of the wood's volume."""
    kraft_yield: float
    """When it is cooked for bleaching."""
    refining: float
    """MWh for a tonne of TMP. The best mills take about 1.8 for a dry tonne (Sandberg et al. 2021)."""


# Density and bark of the first nine are from the US Forest Service's species table. The yields give about the 2.05 t of
# softwood and 1.9 t of eucalyptus for a tonne of bleached kraft that published process models have.
SPECIES = {
    "Black spruce": Species(SOFTWOOD, 0.38, 0.130, 0.470, 2.1),
    "Balsam fir": Species(SOFTWOOD, 0.33, 0.120, 0.455, 2.2),
    "Jack pine": Species(SOFTWOOD, 0.40, 0.140, 0.450, 2.6),
    "Loblolly pine": Species(SOFTWOOD, 0.47, 0.166, 0.455, 2.7),
    "Douglas fir": Species(SOFTWOOD, 0.45, 0.173, 0.455, 2.7),
    "Western hemlock": Species(SOFTWOOD, 0.42, 0.158, 0.450, 2.4),
    "Aspen": Species(HARDWOOD, 0.35, 0.144, 0.520, 2.0),
    "Birch": Species(HARDWOOD, 0.48, 0.126, 0.500, 2.3),
    "Maple": Species(HARDWOOD, 0.56, 0.156, 0.490, 2.4),
    "Norway spruce": Species(SOFTWOOD, 0.39, 0.120, 0.470, 2.1),
    "Scots pine": Species(SOFTWOOD, 0.41, 0.120, 0.455, 2.6),
    "Eucalyptus": Species(HARDWOOD, 0.50, 0.120, 0.500, 2.3),
    "Other softwood": Species(SOFTWOOD, 0.41, 0.140, 0.460, 2.4),
    "Other hardwood": Species(HARDWOOD, 0.48, 0.140, 0.500, 2.3),
}

WOOD_UNITS = {"logs": "m3", "chips": "t"}
WOOD_COST = {"logs": 108.0, "chips": 120.0}
"""Delivered, for a dry tonne of wood."""
SPOT_CHIP_COST = 145.0
SORTING_PREMIUM = 0.02
CHIPPING_COST, CHIPPING_YIELD = 14.0, 0.96

AIR_DRY = 0.9
BLEACHING_YIELD, TMP_YIELD = 0.96, 0.97
UNBLEACHED_YIELD_GAIN = 0.03
LIQUOR_SOLIDS = 1.4
"""For a tonne of dissolved wood. It gives the 1.35 to 1.7 t a tonne of pulp of models after Tran and Vakkilainen."""
WOOD_IN_LIQUOR = 0.6
TALL_OIL_YIELD = 0.035
"""For a tonne of softwood pulp: 30 to 50 kg (Centre Technique du Papier)."""
TMP_STEAM = 1.45
"""GJ that can be used, for a MWh of refining: 40 %, where 70 to 80 % leaves as vapour (Andritz)."""

STEAM, HIGH_STEAM, POWER, GAS, CO2 = "Process steam", "High-pressure steam", "Power", "Natural gas", "Fossil CO2"
LIQUOR, BARK, TALL_OIL = "Black liquor", "Bark", "Tall oil"
COOKING, BLEACHING, FILLER, RECOVERED = "Cooking chemicals", "Bleaching chemicals", "Filler", "Recovered paper"


class Supply(NamedTuple):
    kind: str
    unit: str
    supplier: str
    cost: float


SUPPLIES = {
    RECOVERED: Supply("pulp", "t", "Recyclers", 150),
    COOKING: Supply("non_fibre", "t", "Chemical supplier", 450),
    BLEACHING: Supply("non_fibre", "t", "Chemical supplier", 850),
    FILLER: Supply("non_fibre", "t", "Mineral supplier", 230),
    POWER: Supply("energy", "MWh", "Grid", 65),
    GAS: Supply("energy", "GJ", "Gas utility", 4.5),
}


class Pulp(NamedTuple):
    process: str
    """kraft, mechanical or recycled."""
    equipment: str
    size: float
    """Tonnes a year, of a line that feeds no machine."""
    variable_cost: float
    fixed_cost: float
    """For each yearly tonne of the line. A kraft line's includes its recovery."""
    price: float
    freight: float
    bought_at: float
    inputs: dict[str, float]
    """For a tonne, apart from wood and refining."""
    wood: str = ""
    """The only wood that it is made of, if there is one."""


UNBLEACHED, BLEACHED_SOFT, BLEACHED_HARD = "Unbleached kraft", "Bleached softwood kraft", "Bleached hardwood kraft"
TMP, RECYCLED = "TMP", "Recycled pulp"

# For a tonne of kraft, the EU BREF for pulp and paper (2015) has 10 to 14 GJ of heat, 0.6 to 0.8 MWh, and 1.5 to 1.8 GJ
# of fuel for the lime kiln.
_UNBLEACHED = {COOKING: 0.025, STEAM: 10, POWER: 0.6, GAS: 1.5}
_BLEACHED_SOFT = {COOKING: 0.03, BLEACHING: 0.06, STEAM: 12.5, POWER: 0.72, GAS: 1.7}
_BLEACHED_HARD = {COOKING: 0.025, BLEACHING: 0.045, STEAM: 11, POWER: 0.62, GAS: 1.5}
_RECYCLED = {RECOVERED: 1.15, STEAM: 0.5, POWER: 0.25}
PULPS = {
    UNBLEACHED: Pulp("kraft", "Digester", 350_000, 65, 45, 690, 65, 740, _UNBLEACHED),
    BLEACHED_SOFT: Pulp("kraft", "Softwood digester", 500_000, 110, 70, 860, 65, 920, _BLEACHED_SOFT, SOFTWOOD),
    BLEACHED_HARD: Pulp("kraft", "Hardwood digester", 600_000, 100, 60, 720, 65, 780, _BLEACHED_HARD, HARDWOOD),
    TMP: Pulp("mechanical", "Refiners", 250_000, 45, 30, 520, 60, 560, {}),
    RECYCLED: Pulp("recycled", "Pulpers", 200_000, 50, 25, 390, 35, 430, _RECYCLED),
}


class Part(NamedTuple):
    """A share of a furnish: the first of `pulps` that the mill has to spare, or else `bought`."""

    share: float
    pulps: tuple[str, ...]
    bought: str


class Paper(NamedTuple):
    size: float
    """Tonnes a year, of one machine."""
    variable_cost: float
    fixed_cost: float
    """For each yearly tonne of the machine."""
    price: float
    freight: float
    pulp: float
    """Tonnes in a tonne."""
    furnish: tuple[Part, ...]
    inputs: dict[str, float]


_LINER = (
    Part(0.7, (UNBLEACHED, RECYCLED), RECYCLED),
    Part(0.3, (RECYCLED, UNBLEACHED), RECYCLED),
)
_WHITE_TOP = (_LINER[0], Part(0.3, (BLEACHED_HARD, BLEACHED_SOFT), BLEACHED_HARD))
_FLUTING = (Part(1.0, (RECYCLED, UNBLEACHED), RECYCLED),)
_SACK = (Part(1.0, (UNBLEACHED, BLEACHED_SOFT), UNBLEACHED),)
_NEWS = (Part(0.7, (TMP, RECYCLED), RECYCLED), Part(0.3, (RECYCLED, TMP), RECYCLED))
_COATED = (Part(0.7, (TMP, RECYCLED), TMP), Part(0.3, (BLEACHED_SOFT, BLEACHED_HARD), BLEACHED_SOFT))
_WOODFREE = (
    Part(0.7, (BLEACHED_HARD, BLEACHED_SOFT), BLEACHED_HARD),
    Part(0.3, (BLEACHED_SOFT, BLEACHED_HARD), BLEACHED_SOFT),
)
_TISSUE = tuple(part._replace(pulps=(*part.pulps, RECYCLED)) for part in _WOODFREE)
PAPERS = {
    "Linerboard": Paper(350_000, 75, 40, 770, 50, 0.98, _LINER, {STEAM: 5.8, POWER: 0.5}),
    "White-top liner": Paper(300_000, 95, 45, 930, 50, 0.98, _WHITE_TOP, {STEAM: 6, POWER: 0.55}),
    "Fluting": Paper(250_000, 55, 30, 700, 45, 0.98, _FLUTING, {STEAM: 5, POWER: 0.4}),
    "Sack kraft": Paper(150_000, 110, 55, 1120, 60, 0.98, _SACK, {STEAM: 6.5, POWER: 0.9}),
    "Newsprint": Paper(220_000, 80, 35, 720, 45, 0.98, _NEWS, {STEAM: 5, POWER: 0.6}),
    "Coated mechanical": Paper(250_000, 165, 55, 980, 60, 0.7, _COATED, {FILLER: 0.3, STEAM: 5.5, POWER: 0.75}),
    "Folding boxboard": Paper(250_000, 170, 60, 1180, 70, 0.88, _COATED, {FILLER: 0.12, STEAM: 6, POWER: 0.65}),
    "Fine paper": Paper(250_000, 140, 55, 1120, 55, 0.8, _WOODFREE, {FILLER: 0.2, STEAM: 6.5, POWER: 0.6}),
    "Tissue": Paper(60_000, 190, 110, 1450, 70, 1.02, _TISSUE, {STEAM: 7, POWER: 1.1}),
}

MACHINE_HOURS = 8000.0
OVERHEAD = 35.0
"""For each tonne of paper and market pulp."""
HEADROOM = 1.1
"""What wood supplies and markets allow, over what the described sizes need."""
UTILITY_HEADROOM = 1.25


class Firing(NamedTuple):
    fuel: float
    """For a GJ of steam."""
    cost: float


# 9.5 GJ from a tonne of liquor solids makes 13 to 16 GJ a tonne of pulp; the EU BREF has 13 to 18.
FIRING = {LIQUOR: Firing(0.105, 0.3), BARK: Firing(0.08, 0.6), GAS: Firing(1.2, 0.1)}
GAS_CO2 = 0.05
BACK_PRESSURE_STEAM, BACK_PRESSURE_EXHAUST, CONDENSING_STEAM = 19.0, 15.2, 12.0
"""GJ for a MWh."""
TURBINE_COST = 4.0
DISPOSAL_COST = {CO2: 30.0, LIQUOR: 5.0, BARK: 20.0}
OUTLETS = {TALL_OIL: ("Tall oil refiner", 550.0), BARK: ("Fuel buyers", 25.0), POWER: ("Power market", 45.0)}
"""Who buys each, and the price at the gate."""
