"""The cases of test_families.py that need format 2. In SMALLEST_2, 500 t of pulp earn 400 a tonne."""

from tests.packs import FORMAT_2, SMALLEST_2, pack

SITES = SMALLEST_2 | {"sites": "site\nNorth\nSouth"}
# Each tonne of pulp gives 0.2 of another product.
CARBON = SMALLEST_2 | {
    "products": "product,kind\nChips,chip\nPulp,pulp\nCO2,emission",
    "recipe_byproducts": "recipe,product,quantity\nKraft,CO2,0.2",
}
POWER = SMALLEST_2 | {
    "products": "product,kind\nChips,chip\nPulp,pulp\nPower,energy",
    "purchases": "supplier,product,cost,max_volume\nTrader,Chips,50,1000\nGrid,Power,40,900",
    "recipe_byproducts": "recipe,product,quantity\nKraft,Power,0.2",
    "demand": "customer,group,price,max_volume\nMarket,Pulp,600,10000\nTown,Power,60,10000",
}
# Old makes 400 t and earns 160,000 a year; New makes 500 t and earns 200,000.
REBUILD = SMALLEST_2 | {
    "system_equipment": "system,equipment,capacity\nOld,Digester,400\nNew,Digester,500",
    "recipe_equipment": "recipe,equipment,usage\nKraft,Digester,1",
}
CAPITAL = "system,kind,existing,capital_cost,closure_cost,life_years\n"
CHANGES = "period,table,where,column,action,value\n"
SLUMP = SMALLEST_2 | {
    "periods": "period\n2030\n2031\n2032",
    "period_changes": CHANGES + "2031,demand,,price,set,0\n2032,demand,,price,set,600",
}

CASES = {
    "balance: each site has its own, and South has no way to send its chips": (
        pack(
            SITES,
            systems="system,kind,site\nLine,pulping,North",
            haulage="origin,destination,max_volume\nTrader,North,600\nTrader,South,",
        ),
        600 / 2 * 400,
    ),
    "balance: a residue needs an outlet": (
        pack(CARBON, products="product,kind\nChips,chip\nPulp,pulp\nCO2,residue", disposal="product,cost\nCO2,50"),
        500 * (400 - 0.2 * 50),
    ),
    "haulage_limits: one maximum for all that goes by a row": (
        pack(
            SITES,
            products="product,kind\nChips,chip\nPulp,pulp\nSoda,non_fibre",
            purchases="supplier,product,cost,max_volume\nTrader,Chips,50,1000\nTrader,Soda,0,1000",
            recipe_inputs="recipe,product,quantity\nKraft,Chips,2\nKraft,Soda,1",
            haulage="origin,destination,cost,max_volume\nTrader,North,5,900",
        ),
        900 / 3 * (400 - 3 * 5),
    ),
    "haulage_limits: a full row that names the group doesn't spill into the blank one": (
        pack(SITES, haulage="origin,destination,group,cost,max_volume\nTrader,North,Chips,5,600\nTrader,North,,1,"),
        600 / 2 * (400 - 2 * 5),
    ),
    "disposal_limits: one cap for all sites": (
        pack(CARBON, sites=SITES["sites"], disposal="product,cost,max_volume\nCO2,50,80"),
        80 / 0.2 * (400 - 0.2 * 50),
    ),
    "no_resale: bought power isn't sold on": (pack(POWER), 500 * 400 + 500 * 0.2 * 60),
    "no_resale: nor is power from another site": (
        pack(
            POWER,
            sites=SITES["sites"],
            purchases=SMALLEST_2["purchases"],
            systems="system,kind,site\nLine,pulping,North",
            haulage="origin,destination,group\nNorth,South,Power",
            transport="customer,product,origin,cost\nTown,Power,North,25",
        ),
        500 * 400 + 500 * 0.2 * (60 - 25),
    ),
    "one_system_on_a_line: an idle system holds its line": (
        pack(REBUILD, systems="system,kind,existing,idle_cost\nOld,pulping,yes,-1000\nNew,pulping,no,"),
        500 * 400,
    ),
    "site_runs: a running system brings the site's cost": (
        pack(SITES, sites="site,fixed_cost\nNorth,7000\nSouth,9000", systems="system,kind,site\nLine,pulping,North"),
        500 * 400 - 7000,
    ),
    "site_runs: a site where nothing runs gets no subsidy": (
        pack(SITES, sites="site,fixed_cost\nNorth,0\nSouth,-9000", systems="system,kind,site\nLine,pulping,North"),
        500 * 400,
    ),
    "part_needs_system: the cheaper machine's cost isn't had without running it": (
        pack(
            SMALLEST_2,
            systems="system,kind,line,fixed_cost\nOld,pulping,One,1000\nNew,pulping,Two,30000",
            recipe_systems="recipe,system,variable_cost\nKraft,New,60",
        ),
        500 * 400 - 1000,  # against 500 x 440 - 30,000
    ),
    "equipment_capacity: speed divides usage": (
        pack(
            REBUILD,
            systems=CAPITAL + "Old,pulping\nNew,pulping",
            recipe_systems="recipe,system,speed\nKraft,Old,1.1\nKraft,New,0.5",
        ),
        400 * 1.1 * 400,
    ),
    "chip_yard: the grades of two running yards add up, and each is paid for": (
        pack(
            SMALLEST_2,
            products="product,kind\nChips,chip\nBirch,chip\nPulp,pulp",
            purchases="supplier,product,cost,max_volume\nTrader,Chips,50,500\nTrader,Birch,50,500",
            recipe_inputs="recipe,product,quantity\nKraft,Chips,1\nKraft,Birch,1",
            systems="system,kind,line,fixed_cost,max_chip_grades\nA,chip_handling,A,1000,1\nB,chip_handling,B,2000,1",
        ),
        500 * 400 - 1000 - 2000,
    ),
    "capital_falls: PMT(10 %, 2, 42,000) is 24,200 a year": (
        pack(
            REBUILD,
            settings=FORMAT_2 + "\ndiscount_rate,0.1",
            systems=CAPITAL + "Old,pulping,yes\nNew,pulping,no,42000,,2",
        ),
        200_000 - 24_200,
    ),
    "capital_falls: a grant comes only with the system": (
        pack(REBUILD, systems=CAPITAL + "Old,pulping,no,-30000,,1\nNew,pulping,yes"),
        200_000,  # against 160,000 + 30,000
    ),
    "capital_falls: the charge ends with the life, in the middle of a period": (
        pack(
            REBUILD,
            settings=FORMAT_2 + "\ndiscount_rate,0.1",
            systems=CAPITAL + "Old,pulping,yes\nNew,pulping,no,42000,,2",
            periods="period,years\nFirst,1\nRest,2",
        ),
        200_000 * (1 / 1.1 + 1 / 1.1**2 + 1 / 1.1**3) - 42_000,
    ),
    "never_back: an existing system runs empty through a slump": (
        pack(SLUMP, systems="system,kind,existing,fixed_cost\nLine,pulping,yes,50000"),
        2 * 200_000 - 3 * 50_000,
    ),
    "never_back: a new one isn't built twice": (
        pack(SLUMP, systems="system,kind,fixed_cost,capital_cost,life_years\nLine,pulping,50000,1000,1"),
        2 * 200_000 - 3 * 50_000 - 1000,
    ),
    "closure_falls: closing is cheaper than running at a loss": (
        pack(
            SMALLEST_2,
            systems="system,kind,existing,fixed_cost,closure_cost,life_years\nLine,pulping,yes,250000,200000,10",
        ),
        -200_000 / 10,
    ),
    "closure_falls: no salvage where a rival takes the place": (
        pack(REBUILD, systems=CAPITAL + "Old,pulping,yes,,-30000,1\nNew,pulping,no"),
        200_000,
    ),
    "closure_falls: no salvage for what was never had": (
        pack(SLUMP, systems="system,kind,status,closure_cost,life_years\nLine,pulping,off,-30000,1"),
        0,
    ),
    "capital_budgets: the whole budget": (
        pack(
            REBUILD,
            settings=FORMAT_2 + "\ncapital_budget,99999",
            systems=CAPITAL + "Old,pulping,yes\nNew,pulping,no,100000",
        ),
        160_000,
    ),
    "capital_budgets: a period's budget puts the rebuild off": (
        pack(
            REBUILD,
            systems=CAPITAL + "Old,pulping,yes\nNew,pulping,no,100000",
            periods="period,capital_budget\n2030,99999\n2031,",
        ),
        160_000 + 200_000 - 100_000 / 20,
    ),
}
