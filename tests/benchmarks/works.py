"""A synthetic mill in format 2: lines that can be rebuilt or closed, boilers, sites and periods."""

from itertools import permutations

SIDE_STREAMS = "Side streams"
# For each line: its kind, running cost, cost of a rebuild, and its equipment or capacity as it stands.
LINES = {
    "woodroom": ("chipping", 1.5e6, 9e6, 230e3),
    "yard": ("chip_handling", 0.6e6, 7e6, None),
    "kraft line": ("pulping", 20e6, 70e6, {"Digester": 330e3, "Bleach plant": 270e3}),
    "TMP line": ("pulping", 8e6, 29e6, {"Refiners": 230e3, "Peroxide tower": 115e3}),
    "recovery boiler": ("utility", 4e6, 40e6, {"Recovery boiler": 3.9e6}),
    "power boiler": ("utility", 1e6, 10e6, {"Power boiler": 2.2e6}),
    "PM1": ("papermaking", 13e6, 50e6, {"Machine time": 220e3, "Coater": 220e3}),
    "PM2": ("papermaking", 13e6, 50e6, {"Machine time": 220e3, "Coater": 220e3}),
    "sheeter": ("converting", 3e6, 12e6, 60e3),
}
NEW_LINES = {
    "turbine": ("utility", 0.6e6, 20e6, {"Turbine": 125e3}),
    "lignin plant": ("utility", 0.9e6, 24e6, {"Lignin plant": 25e3}),
}
# For each recipe: its output, cost, input, quantity and equipment.
UTILITIES = {
    "Burn liquor": ("Steam", 0.3, "Black liquor", 0.077, "Recovery boiler"),
    "Burn bark": ("Steam", 0.6, "Bark", 0.083, "Power boiler"),
    "Burn gas": ("Steam", 0.2, "Gas", 1.12, "Power boiler"),
    "Generate": ("Power", 3, "Steam", 9, "Turbine"),
    "Extract lignin": ("Lignin", 130, "Black liquor", 1.7, "Lignin plant"),
}


def one_site(draft):
    _works(draft, [None])


def three_sites(draft):
    """The last has no yard and the first the only sheeter. Each source reaches two, and kraft pulp goes between all."""
    sites = ["Mill A", "Mill B", "Mill C"]
    for table in ("demand", "sorting_options", "purchases", "converters"):
        for row in draft.rows[table]:
            row |= {name: 2.5 * row[name] for name in ("min_volume", "max_volume") if row.get(name)}
    _works(draft, sites, missing={("Mill C", "yard"), ("Mill B", "sheeter"), ("Mill C", "sheeter")})
    for site in sites:
        draft.add("sites", site=site, fixed_cost=round(draft.near(7e6, 0.2)))
    for source in dict.fromkeys(row["source"] for row in draft.rows["sorting_options"]):
        for site in draft.rng.sample(sites, 2):
            draft.add("haulage", origin=source, destination=site, cost=draft.near(6, 0.8))
    for origin, destination in permutations(sites, 2):
        for group in ("SKP", "BSKP", "BHKP"):
            lane = {"origin": origin, "destination": destination, "group": group}
            draft.add("haulage", **lane, cost=draft.near(29, 0.15), max_volume=90e3)


def five_periods(draft):
    """Newsprint declines and carbon gets dearer."""
    groups = [group for group in dict.fromkeys(row["group"] for row in draft.rows["demand"]) if group[-1].isdigit()]
    for index, period in enumerate(("2027", "2029", "2031", "2033", "2035")):
        draft.add("periods", period=period, years=4 if index == 4 else 2, capital_budget=150e6)
        factors = {("disposal", "product=CO2", "cost"): 1.35, ("sorting_grades", None, "cost"): draft.near(1.01, 0.01)}
        for group in groups:
            factors["demand", f"group={group}", "price"] = draft.near(0.96 if "Newsprint" in group else 1.02, 0.025)
        for (table, where, column), factor in factors.items() if index else ():
            cells = {"table": table, "where": where, "column": column}
            draft.add("period_changes", period=period, **cells, action="multiply", value=str(factor))


def _works(draft, sites, missing=()):
    draft.add("settings", "format", 2)
    draft.add("settings", "discount_rate", 0.08)
    routes = draft.rows["conversions"]
    draft.rows["conversions"] = [row for row in routes if row["plant"].startswith("Converter")]
    draft.rows["systems"], draft.rows["system_equipment"] = [], []
    for row in draft.rows["recipe_equipment"]:
        if row["equipment"].startswith("Machine"):
            row["equipment"] = "Machine time"
    for site in sites:
        for line, figures in (LINES | NEW_LINES).items():
            for new in () if (site, line) in missing else (True,) if line in NEW_LINES else (False, True):
                _system(draft, site, line, figures, new, routes)
    _side_streams(draft, len(sites))


def _system(draft, site, line, figures, new, routes):
    kind, cost, capital, equipment = figures
    rebuilt = new and line in LINES
    name, scale = " ".join(filter(None, [site, line, "rebuilt" if rebuilt else ""])), 1.35 if rebuilt else 1
    row = {"site": site, "line": line, "life_years": draft.rng.choice([15, 20]), "closure_cost": 0.6 * cost}
    row |= {"capital_cost": round(draft.near(capital, 0.15))} if new else {"existing": "yes"}
    if kind == "chip_handling":
        row["max_chip_grades"] = 4 if new else 2
    elif kind in ("chipping", "converting"):
        row["capacity"] = round(draft.near(scale * equipment, 0.08))
        bark = {"byproduct": "Bark", "byproduct_quantity": 0.12} if kind == "chipping" else {}
        like = "Chipper 1" if kind == "chipping" else "Sheeter 1"
        draft.rows["conversions"] += [route | {"plant": name} | bark for route in routes if route["plant"] == like]
    else:
        for piece, capacity in equipment.items():
            draft.add("system_equipment", name, piece, round(draft.near(scale * capacity, 0.08)))
    if kind == "papermaking":
        row["idle_cost"] = cost / 4
        _speeds(draft, name, new)
    draft.add("systems", name, kind, round(draft.near(cost * scale**0.2, 0.08)), **row)


def _speeds(draft, system, new):
    """A machine can't make one family of papers until it is rebuilt, and then makes it slowly."""
    families = ("Newsprint", "Coated", "Fine")
    awkward = families[sum(map(ord, system.removesuffix(" rebuilt"))) % 3]
    for row in draft.rows["recipes"]:
        if row["output"].startswith(families):
            speed = (0.75 * new) if row["output"].startswith(awkward) else 1
            cost = round(0.97 * row["variable_cost"], 2) if new else None
            cells = {"recipe": row["recipe"], "system": system}
            draft.add("recipe_systems", **cells, speed=draft.near(speed, 0.08), variable_cost=cost)


def _side_streams(draft, sites):
    next(row for row in draft.rows["products"] if row["product"] == "Power")["kind"] = "energy"
    kinds = {"residue": ("Black liquor", "Bark", "Tall oil", "Lignin"), "energy": ("Steam", "Gas"), "emission": ["CO2"]}
    for kind, products in kinds.items():
        for product in products:
            draft.add("products", product, kind, None, "GJ" if kind == "energy" else "t")
    draft.add("purchases", "Market", "Gas", draft.near(7, 0.15), byproduct="CO2", byproduct_quantity=0.056)
    draft.add("disposal", product="CO2", cost=draft.near(25, 0.2))
    draft.add("disposal", product="Bark", cost=12)
    for product, price, most in (
        ("Tall oil", 400, 1e6),
        ("Bark", 27, 15e3),
        ("Lignin", 450, 20e3),
        ("Power", 38, 15e4),
    ):
        draft.add("demand", SIDE_STREAMS, product, draft.near(price, 0.08), 0, 0, most * sites)
    for row in draft.rows["recipes"]:
        pulp = row["output"].split()[0]
        if pulp.endswith("KP"):
            steam, made = 8, {"Black liquor": 1.0} | ({"Tall oil": 0.028} if "S" in pulp else {})
        else:
            steam, made = (0, {"Steam": 3.4}) if pulp.endswith("TMP") else (4.6, {})
        if steam:
            draft.add("recipe_inputs", row["recipe"], "Steam", draft.near(steam, 0.05))
            row["variable_cost"] -= 2 * steam
        for product, quantity in made.items():
            draft.add("recipe_byproducts", recipe=row["recipe"], product=product, quantity=draft.near(quantity, 0.07))
    for name, (output, cost, fuel, quantity, equipment) in UTILITIES.items():
        draft.add("recipes", name, output, cost, 0, None, 6e7)
        draft.add("recipe_inputs", name, fuel, quantity)
        draft.add("recipe_equipment", name, equipment, 1)
