"""Which earlier plans may stand in for a search."""

import pickle
from dataclasses import fields, replace

import pytest
from pytest import approx

import engine
from engine import analysis
from engine.pack.settings import SETTINGS
from engine.solver.exact import Exact
from tests import packs
from tests.test_hedge import mill

BEST, SECOND = 100 * 400 - 10_000, 100 * 400 - 35_000  # the small line, and the medium one


def runner_up(plan):
    return analysis.next_best(plan, 1).plans["Alternative 1"]


def by_hand(plan):
    return engine.Plan(**{field.name: getattr(runner_up(plan), field.name) for field in fields(plan)})


RESTRICTED = {
    "next best": runner_up,
    "pickled next best": lambda plan: pickle.loads(pickle.dumps(runner_up(plan))),
    "why not": lambda plan: analysis.why_not(plan, "system", "Medium").plans["The forced plan"],
    "why not, on the first pack": lambda plan: replace(RESTRICTED["why not"](plan), pack=plan.pack),
    "hedged": lambda plan: analysis.hedge(plan.pack).plans["Slump"],
    "altered": lambda plan: replace(plan, profit=SECOND, bound=SECOND, tables=runner_up(plan).tables),
    "by hand": by_hand,
}


@pytest.mark.parametrize("kind", RESTRICTED)
def test_a_plan_proven_under_restrictions_is_only_a_start(kind):
    start = RESTRICTED[kind](engine.solve(mill()))
    assert (start.profit, start.bound) == approx((SECOND, SECOND))
    plan = engine.solve(mill(), start=start)
    assert (plan.status, plan.profit) == ("optimal", approx(BEST))


def test_a_proven_plan_skips_the_search_after_pickling_and_under_other_labels(monkeypatch):
    plan = engine.solve(mill())
    monkeypatch.setattr(Exact, "solve", None)
    for settings in (None, "setting,value\nname,Other\ndescription,Words\ncurrency,EUR"):
        plan = engine.solve(mill(settings=settings), start=pickle.loads(pickle.dumps(plan)))
        assert (plan.status, plan.profit) == ("optimal", approx(BEST))


def test_a_changed_setting_is_searched_again():
    plan = engine.solve(mill(settings="setting,value\noverhead_cost,7"), start=engine.solve(mill()))
    assert plan.profit == approx(BEST - 7)


def test_a_setting_that_is_added_to_the_format_counts(monkeypatch):
    monkeypatch.setitem(SETTINGS, "discount_rate", replace(SETTINGS["overhead_cost"], name="discount_rate"))
    first, second = (packs.pack(settings=f"setting,value\ndiscount_rate,{rate}") for rate in (1, 2))
    assert not engine.planning.solve._same(first, second)
