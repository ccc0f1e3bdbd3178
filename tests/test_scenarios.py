import pytest

import engine
from tests import packs

HEAD = "scenario,table,where,column,action,value\n"


def scenario(changes, scenarios="scenario\nS", **tables):
    return packs.pack(scenarios=scenarios, scenario_changes=HEAD + changes, **tables)


@pytest.mark.parametrize(
    ("changes", "profit"),
    [
        ("S,demand,,price,set,700", 500 * (700 - 200)),
        ("S,demand,customer=market; group = Pulp,price,add,-100", 500 * (500 - 200)),
        ("S,demand,,price,add,100\nS,demand,,price,multiply,2", 500 * (1400 - 200)),
        ("S,demand,,transport_cost,add,10", 500 * (400 - 10)),
        ("S,purchases,supplier~Tr*,max_volume,multiply,50%", 250 * 400),
        ("S,purchases,cost=50.0,max_volume,set,", 10000 * 400),
        ("S,recipes,,max_output,multiply,0.1", 500 * 400),
        ("S,recipes,status=optional,status,set,Off", 0),
        ("S,purchases,supplier=Other;product=chips;cost=100;max_volume=200,,add_row,", 500 * 400 + 100 * 300),
        ("S,purchases,supplier=Trader,,remove_rows,", 0),
        (
            "S,settings,setting=overhead_cost;value=10,,add_row,\nS,settings,setting=overhead_cost,value,multiply,3",
            199970,
        ),
    ],
)
def test_changes(changes, profit):
    pack = scenario(changes)
    assert engine.solve(pack, "S").profit == pytest.approx(profit)
    assert engine.solve(pack).profit == pytest.approx(500 * 400)


def test_scenarios_stack():
    pack = scenario("Top,demand,,price,multiply,2\nBase,demand,,price,add,100", "scenario,based_on\nTop,Base\nBase,")
    assert engine.solve(pack, "top").profit == pytest.approx(500 * ((600 + 100) * 2 - 200))


def test_names_that_hold_separators():
    demand = "customer,group,price\nA;b=c,Pulp,600\nA,Pulp,1"
    pack = scenario('S,demand,"customer=""A;b=c""",price,set,700', demand=demand.replace("A,Pulp,1", "A,Pulp,300"))
    assert engine.solve(pack, "S").profit == pytest.approx(500 * (700 - 200))


@pytest.mark.parametrize(
    ("changes", "column", "words"),
    [
        ("S,demnd,,price,set,1", "table", "did you mean 'demand'"),
        ("S,demand,customer=Nobody,price,set,1", "where", "no row of demand has customer=Nobody"),
        ("S,demand,Market,price,set,1", "where", "column=value"),
        ("S,demand,,prise,set,1", "column", "did you mean 'price'"),
        ("S,demand,,customer,add,1", "action", "can only be set"),
        ("S,demand,,price,multiply,", "value", "needs a number"),
        ("S,demand,,min_volume,set,20000", "min_volume", "in scenario 'S', min_volume 20,000 is above"),
    ],
)
def test_a_bad_change_is_named(changes, column, words):
    plan = engine.solve(scenario(changes), "S")
    assert plan.status == "invalid"
    assert [(problem.column, words in problem.message) for problem in plan.problems] == [(column, True)]


def test_a_circle_of_scenarios_is_an_error():
    problems = engine.check(scenario("A,demand,,price,set,1", "scenario,based_on\nA,B\nB,A"))
    assert problems and all("leads back" in problem.message for problem in problems)
