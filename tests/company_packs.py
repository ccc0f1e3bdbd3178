"""Small format 2 packs for the tests of the editors."""

from tests import packs

FORMAT_2 = "setting,value\nformat,2\ndiscount_rate,0"


def years(**tables):
    """Pulp at 600, in periods that start 0, 2 and 6 years in."""
    return packs.pack(**{"settings": FORMAT_2, "periods": "period,years\n2027,2\n2029,4\n2033,1", **tables})


def kraft(**tables):
    """A kraft mill whose steam comes from gas or liquor, and tall oil is sold."""
    return packs.pack(
        **{
            "settings": FORMAT_2,
            "products": """
                product,kind,unit
                Chips,chip,t
                Fir,chip,t
                Pulp,pulp,ADt
                Liquor,residue,t
                Oil,residue,t
                Steam,energy,GJ
                Gas,energy,GJ
                CO2,emission,t""",
            "purchases": """
                supplier,product,cost,max_volume,byproduct,byproduct_quantity
                Trader,Chips,50,1000,,
                Trader,Fir,40,1000,,
                Pipe,Gas,4,,CO2,0.05""",
            "disposal": "product,cost\nCO2,20",
            "systems": "system,kind,line,existing\nLine,pulping,K1,yes",
            "system_equipment": "system,equipment,capacity\nLine,Digester hours,8000",
            "recipes": "recipe,output,variable_cost\nKraft,Pulp,100\nBurn gas,Steam,0\nBurn liquor,Steam,1",
            "recipe_inputs": """
                recipe,product,quantity
                Kraft,Chips,2
                Kraft,Steam,10
                Burn gas,Gas,1.2
                Burn liquor,Liquor,0.1""",
            "recipe_byproducts": "recipe,product,quantity\nKraft,Liquor,0.9\nKraft,Oil,0.04",
            "recipe_equipment": "recipe,equipment,usage\nKraft,Digester hours,0.5",
            "recipe_systems": "recipe,system,speed,variable_cost\nKraft,Line,10,90",
            "demand": "customer,group,price,transport_cost,max_volume\nMarket,Pulp,600,0,10000\nWorks,Oil,450,50,",
            **tables,
        }
    )


def machines(**tables):
    """In format 1: two pulp lines of 300 t each, typed as rivals."""
    return packs.pack(
        **{
            "systems": "system,kind\nOld,pulping\nNew,pulping",
            "system_equipment": "system,equipment,capacity\nOld,Digester,300\nNew,Digester,300",
            "recipe_equipment": "recipe,equipment,usage\nKraft,Digester,1",
            **tables,
        }
    )


def rebuild(**tables):
    """Old makes the 300 t that are wanted. New would make 500 t, for 300,000 of capital."""
    return machines(
        settings=FORMAT_2,
        systems="system,kind,line,existing,capital_cost\nOld,pulping,K1,yes,\nNew,pulping,K1,no,300000",
        system_equipment="system,equipment,capacity\nOld,Digester,300\nNew,Digester,500",
        demand="customer,group,price,max_volume\nMarket,Pulp,600,300",
        **tables,
    )
