"""A small company whose best plan fills every table that a plan can have."""

from tests.packs import pack

COMPANY = {
    "settings": "setting,value\nformat,2\ndiscount_rate,0.1\ncapital_budget,90000",
    "products": "product,kind\nLogs,log\nChips,chip\nPulp,pulp\nPaper,paper\nReams,converted\n"
    "Bark,residue\nPower,energy\nGas,energy\nCO2,emission",
    "sites": "site,fixed_cost\nNorth,700\nSouth,800",
    "sorting_options": "source,option,max_volume\nForest,Mixed,1000",
    "sorting_grades": "source,option,product,share,cost\nForest,Mixed,Logs,1,40",
    "purchases": "supplier,product,cost,max_volume,byproduct,byproduct_quantity\nUtility,Gas,8,5000,CO2,0.05",
    "systems": "system,kind,site,line,existing,fixed_cost,capital_cost,closure_cost,life_years,idle_cost,status\n"
    "Chipper,chipping,North,,yes,10,,,,,\nDigester,pulping,North,,yes,20,,,,,\nBoiler,utility,North,,yes,30,,,,,\n"
    "PM1,papermaking,South,One,no,40,50000,,2,,\nPM2,papermaking,South,Two,yes,50,,90000,5,60,off\n"
    "PM3,papermaking,South,Three,yes,70,,4000,4,,off",
    "system_equipment": "system,equipment,capacity\nPM1,Hours,600\nPM2,Hours,500",
    "recipes": "recipe,output,variable_cost\nKraft,Pulp,100\nSheet,Paper,50\nBurn,Power,2",
    "recipe_inputs": "recipe,product,quantity\nKraft,Chips,2\nSheet,Pulp,1\nSheet,Gas,4\nSheet,Power,0.1\nBurn,Bark,1",
    "recipe_byproducts": "recipe,product,quantity\nKraft,CO2,0.3",
    "recipe_equipment": "recipe,equipment,usage\nSheet,Hours,1",
    "recipe_systems": "recipe,system,speed,variable_cost\nSheet,PM1,2,45",
    "converters": "converter\nCutter",
    "conversions": "plant,output,input,quantity,variable_cost,byproduct,byproduct_quantity\n"
    "Chipper,Chips,Logs,1,10,Bark,0.1\nCutter,Reams,Paper,1,100,,",
    "disposal": "product,cost,max_volume\nCO2,25,900",
    "haulage": "origin,destination,group,cost,max_volume\nForest,North,,3,2000\nUtility,South,,1,\n"
    "North,South,,12,800\nNorth,South,Power,2,\nSouth,Cutter,,6,",
    "demand": "customer,group,price,transport_cost,max_volume\n"
    "Market,Paper,900,10,1000\nMarket,Reams,1300,20,100\nTown,Power,60,0,1000",
    "transport": "customer,product,origin,cost\nMarket,Paper,South,15",
    "periods": "period,years,capital_budget\nSoon,1,60000\nLater,2,",
    "period_changes": "period,table,where,column,action,value\nLater,demand,group=Paper,price,multiply,0.9\n"
    "Later,haulage,origin=North;destination=South;group=Power,cost,add,1\nLater,disposal,product=CO2,cost,set,50",
    "scenarios": "scenario\nDear",
    "scenario_changes": "scenario,table,where,column,action,value,from_period\n"
    "Dear,sites,site=South,fixed_cost,add,1000,Later",
}
"""Each year North makes 500 t of pulp and 100 of power, and South 500 t of paper, of which 100 t become reams."""

_COSTS = (
    1000 * (40 + 3 + 10)  # logs, their haulage and chipping
    + 500 * (100 + 12 + 45)  # pulping, the transfer and papermaking
    + 100 * 2  # the boiler
    + 2000 * (8 + 1)  # gas
    + 100 * (6 + 100 + 20)  # reams
    + 400 * 15  # paper's transport
    + (700 + 800 + 10 + 20 + 30 + 40 + 60)
)
_CO2 = 500 * 0.3 + 2000 * 0.05
_SOON = 400 * 900 + 100 * 1300 + 50 * 60 - _COSTS - 50 * 2 - _CO2 * 25
_LATER = 400 * 810 + 100 * 1300 + 50 * 60 - _COSTS - 50 * 3 - _CO2 * 50
_CLOSURE = 4000 * (1 - 1.1**-3) / (1 - 1.1**-4)  # three of its four payments
NET_PRESENT_VALUE = _SOON / 1.1 + _LATER / 1.1**2 + _LATER / 1.1**3 - 50_000 - _CLOSURE


def company(table=None, old=None, new=None):
    """With one piece of a table's text replaced."""
    if table is None:
        return pack(COMPANY)
    assert old in COMPANY[table]
    return pack(COMPANY, **{table: COMPANY[table].replace(old, new)})
