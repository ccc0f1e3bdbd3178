"""The pulp lines and machines of a described mill, with their recipes and markets."""

from engine.edit.pulp_recipes import MIXED_CAPACITY, MIXED_COST, MIXED_YIELD_LOSS
from engine.setup import typical
from engine.setup.answers import Answers
from engine.setup.balance import Balance, machine_size
from engine.setup.draft import Draft, Given, rough, rough_up
from engine.setup.typical import HEADROOM, PAPERS, PULPS
from engine.setup.wood import Grade, grades_of

HOURS = "Machine hours"


def add_pulp(draft: Draft, answers: Answers, balance: Balance) -> None:
    for grade in grades_of(answers):
        draft.add("products", product=grade.product("chips"), kind="chip", group=f"{grade.wood.capitalize()} chips")
    for name in (*balance.made, *balance.bought):
        draft.add("products", product=name, kind="pulp")
    for line in answers.lines:
        pulp, size = PULPS[line.pulp], balance.lines[line.name]
        draft.system(line.name, "pulping", {pulp.equipment: size}, fixed_cost=rough(pulp.fixed_cost * size))
    for name, tonnes in balance.made.items():
        pulp = PULPS[name]
        if pulp.process == "recycled":
            draft.recipe(name, name, pulp.variable_cost, pulp.inputs, {pulp.equipment: Given(1)}, volume=tonnes)
        else:
            _add_wood_pulp(draft, answers, name, tonnes)
    for name, tonnes in balance.bought.items():
        most = rough_up(HEADROOM * tonnes)
        draft.add("purchases", supplier="Pulp supplier", product=name, cost=PULPS[name].bought_at, max_volume=most)
    for name, tonnes in balance.sold.items():
        _add_market(draft, "Pulp buyers", name, PULPS[name].price, PULPS[name].freight, tonnes)


def _yield(name: str, grade: Grade) -> float:
    pulp = PULPS[name]
    if pulp.process == "mechanical":
        return typical.TMP_YIELD
    cooked = grade.mean("kraft_yield") - (MIXED_YIELD_LOSS if grade.mixed else 0)
    if typical.BLEACHING in pulp.inputs:
        return cooked * typical.BLEACHING_YIELD
    return cooked + typical.UNBLEACHED_YIELD_GAIN


def _load(name: str, grade: Grade) -> float:
    return (MIXED_CAPACITY if grade.mixed else 1) / _yield(name, grade)


def _add_wood_pulp(draft: Draft, answers: Answers, name: str, tonnes: float) -> None:
    """A recipe for each grade, by the paper's rules. A line's size holds for its heaviest unsorted grade."""
    pulp, woods = PULPS[name], answers.woods_for(name)
    unsorted = [grade for grade in grades_of(answers, unsorted=True) if grade.wood in woods]
    heaviest = max(_load(name, grade) for grade in unsorted)
    for grade in (grade for grade in grades_of(answers) if grade.wood in woods):
        chips, penalty = typical.AIR_DRY / _yield(name, grade), MIXED_COST if grade.mixed else 1
        inputs = {grade.product("chips"): rough(chips, 4), **pulp.inputs}
        for chemical in inputs.keys() & {typical.COOKING, typical.BLEACHING}:
            inputs[chemical] = rough(inputs[chemical] * penalty, 4)
        if pulp.process == "mechanical":
            inputs[typical.POWER] = rough(grade.mean("refining") * penalty)
            byproducts = {typical.STEAM: rough(grade.mean("refining") * typical.TMP_STEAM)}
        else:
            byproducts = {typical.LIQUOR: rough((chips - typical.AIR_DRY) * typical.LIQUOR_SOLIDS)}
            if grade.wood == typical.SOFTWOOD:
                byproducts[typical.TALL_OIL] = typical.TALL_OIL_YIELD
        load = round(_load(name, grade) / heaviest, 3)
        draft.recipe(
            f"{name} from {grade.product('chips')}",
            name,
            round(pulp.variable_cost * penalty, 2),
            inputs,
            {pulp.equipment: Given(1) if load == 1 else load},
            byproducts,
            volume=tonnes / len(unsorted) if grade in unsorted else 0.0,
        )


def add_paper(draft: Draft, answers: Answers, balance: Balance) -> None:
    for name, tonnes in balance.papers.items():
        paper = PAPERS[name]
        draft.add("products", product=name, kind="paper")
        inputs = balance.furnishes[name] | paper.inputs
        draft.recipe(name, name, paper.variable_cost, inputs, {HOURS: Given(1)}, volume=tonnes)
        _add_market(draft, "Paper buyers", name, paper.price, paper.freight, tonnes)
    for machine in answers.machines:
        size = machine_size(machine)
        fixed = size * sum(PAPERS[name].fixed_cost for name in machine.papers) / len(machine.papers)
        draft.system(machine.name, "papermaking", {HOURS: typical.MACHINE_HOURS}, fixed_cost=rough(fixed))
        speed = size / typical.MACHINE_HOURS
        for name in balance.papers:
            own = (Given(speed) if machine.size else speed) if name in machine.papers else Given(0)
            draft.add("recipe_systems", recipe=name, system=machine.name, speed=own)


def _add_market(draft: Draft, customer: str, group: str, price: float, freight: float, tonnes: float) -> None:
    most = rough_up(HEADROOM * tonnes)
    draft.add("demand", customer=customer, group=group, price=price, transport_cost=freight, max_volume=most)
