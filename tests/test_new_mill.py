"""A mill built from a few answers."""

import random
from collections import defaultdict

import pytest
from pytest import approx

import engine
from engine.network.activities import Make
from engine.plan.recall import ledger_of
from engine.setup.typical import PAPERS, PULPS, SPECIES

PINES = {"name": "Forest", "species": ["Loblolly pine", "Jack pine"]}
BOTH = {"species": ["Black spruce", "Balsam fir", "Birch"]}


def liner(**more):
    answers = {
        "sources": [PINES],
        "pulp_lines": [{"name": "Kraft line", "pulp": "Unbleached kraft"}],
        "machines": [{"papers": ["Linerboard"], "size": "300,000"}, {"papers": ["Linerboard"], "size": 200_000}],
    }
    return engine.new_mill("River mill", **answers | more)


def working(pack):
    """Its plan, after checking that every line and machine does a real part of its work, at a plausible margin."""
    assert engine.check(pack) == []
    plan = engine.solve(pack)
    assert plan.status == "optimal"
    assert 0 < plan.profit < 0.45 * plan.tables["sales"]["revenue"].sum()
    systems, made = pack.table("systems"), defaultdict(float)
    for entry in ledger_of(plan).entries:
        if isinstance(entry.activity, Make):
            made[entry.activity.systems[0].system] += entry.volume
    for name in systems.loc[systems["kind"].isin(["pulping", "papermaking"]), "system"]:
        assert made[name] > 5000, name
    return plan


def volume(plan, table, product):
    rows = plan.tables[table]
    return rows.loc[rows["product"] == product, "volume"].sum()


def test_a_linerboard_mill_makes_what_was_said():
    plan = working(pack := liner())
    made = plan.tables["production"].groupby("system")["volume"].sum()
    assert [made["PM1"], made["PM2"], made["Kraft line"]] == approx([300_000, 200_000, 0.98 * 500_000])
    assert engine.edit.speeds(pack).loc[("Linerboard", "t an hour")].tolist() == [300_000 / 8000, 200_000 / 8000]
    assert set(pack.table("systems")["existing"]) == {"yes"} and pack.table("systems")["line"].is_unique
    assert engine.edit.names(pack, "option") == ["Unsorted", "By species"]
    assert made["Turbine"] > 0 and volume(plan, "disposal", "Fossil CO2") == approx(
        0.05 * volume(plan, "purchases", "Natural gas")
    )
    # The mean of the two pines' yields, 3 points more for unbleached pulp, and half a point less for a mix.
    chips = pack.table("recipe_inputs").query("product == 'Mixed softwood chips'")["quantity"].item()
    assert chips == approx(0.9 / ((0.455 + 0.450) / 2 + 0.03 - 0.005), abs=5e-4)


def test_a_mill_that_burns_nothing_sends_its_liquor_away_and_sells_its_bark():
    burning, plan = working(liner()), working(liner(burns_liquor=False, burns_bark=False))
    assert volume(plan, "disposal", "Black liquor") == approx(volume(plan, "byproducts", "Black liquor"))
    assert volume(plan, "sales", "Bark") == approx(volume(plan, "byproducts", "Bark"))
    assert volume(plan, "purchases", "Natural gas") > 3 * volume(burning, "purchases", "Natural gas")


@pytest.mark.parametrize("paper", PAPERS)
def test_paper_on_bought_pulp(paper):
    plan = working(engine.new_mill(machines=[{"papers": paper}]))
    assert volume(plan, "sales", paper) == approx(PAPERS[paper].size)


@pytest.mark.parametrize("pulp", PULPS)
def test_market_pulp_only(pulp):
    species = {"Recycled pulp": [], "Bleached hardwood kraft": ["Eucalyptus"]}.get(pulp, ["Scots pine"])
    plan = working(engine.new_mill(sources=[{"species": species}], pulp_lines=[{"pulp": pulp, "size": 300_000}]))
    assert volume(plan, "sales", pulp) == approx(300_000)


def test_what_a_small_line_and_a_small_source_lack_is_bought():
    small = {"species": ["Jack pine"], "delivers": "chips", "size": 100_000}
    plan = working(liner(sources=[small], pulp_lines=[{"pulp": "Unbleached kraft", "size": 300_000}]))
    assert volume(plan, "purchases", "Recycled pulp") == approx(0.98 * 500_000 - 300_000)
    assert volume(plan, "purchases", "Jack pine chips") == approx(300_000 * 0.9 / 0.48 - 100_000)


@pytest.mark.parametrize("seed", range(10))
def test_random_answers_give_a_working_mill_or_a_message(seed):
    draw, built = random.Random(seed), 0

    def size():
        return draw.choice([None, None, 60_000, 250_000, 700_000])

    for _ in range(15):
        sources = [
            {"species": draw.sample(list(SPECIES), draw.randint(1, 4)), "delivers": draw.choice(["logs", "chips"])}
            | {"size": size()}
            for _ in range(draw.randint(0, 3))
        ]
        lines = [{"pulp": draw.choice(list(PULPS)), "size": size()} for _ in range(draw.randint(0, 3))]
        machines = [
            {"papers": draw.sample(list(PAPERS), draw.randint(1, 2)), "size": size()} for _ in range(draw.randint(0, 3))
        ]
        burns = {"burns_liquor": draw.random() < 0.7, "burns_bark": draw.random() < 0.7}
        try:
            pack = engine.new_mill(sources=sources, pulp_lines=lines, machines=machines, **burns)
        except engine.PackError as error:
            assert any(words in str(error) for words in ("no pulp line takes", "choose the species", "what the mill"))
        else:
            working(pack)
            built += 1
    assert built


def test_odd_names_stay_as_typed():
    source, line, machine = 'A;b="c" {x}', "=1+1", "<b>PM *1*</b> $5$"
    pack = engine.new_mill(
        "Åsa & Co",
        sources=[BOTH | {"name": source}, PINES],
        pulp_lines=[{"name": line, "pulp": "TMP"}],
        machines=[{"name": machine, "papers": "newsprint"}],
    )
    working(pack)
    whats = set(engine.edit.assumed(pack)["what"])
    assert {f"Wood on offer from {source}, Unsorted", f"Fixed cost of {line}", f"Fixed cost of {machine}"} <= whats


@pytest.mark.parametrize(
    ("answers", "message"),
    [
        ({"pulp_lines": [], "machines": [{"name": "PM1"}]}, "say what the mill makes"),
        ({"sources": []}, "'Kraft line' needs wood"),
        ({"pulp_lines": [{"pulp": "Bleached hardwood kraft"}]}, "needs hardwood"),
        ({"pulp_lines": []}, "no pulp line takes the Loblolly pine from 'Forest'"),
        ({"machines": [{"size": 100_000}]}, "choose the products of 'PM1'"),
        ({"machines": [{"papers": "Linerboard", "size": "lots"}]}, "'lots' for the size of 'PM1' is not"),
        ({"machines": [{"papers": "Linerboard", "size": 300}]}, "300 t a year; give a whole year's"),
        ({"machines": [{"papers": "Banknotes"}]}, "choose from Linerboard"),
        ({"machines": [{"papers": "Tissue", "name": "kraft LINE"}]}, "would be called 'kraft LINE'"),
        ({"machines": [{"papers": "Tissue", "name": "#N/A"}]}, "these names can't be used"),
        ({"machines": [{"paper": "Tissue"}]}, "'paper' is not name, papers or size"),
        ({"sources": [PINES | {"shares": "60/30"}]}, "adding up to 100"),
    ],
)
def test_answers_that_describe_no_mill_are_refused(answers, message):
    with pytest.raises(engine.PackError, match=message):
        liner(**answers)
