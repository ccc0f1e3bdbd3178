"""The price at which a product that a plan leaves out begins to pay."""

from engine.analysis.decisions import trifle, unproven
from engine.analysis.runs import Runs
from engine.pack.change import Change, during
from engine.pack.mill import mill_of
from engine.pack.periods import stretch_named
from engine.pack.where import write_where
from engine.plan.plan import Plan

MOST_ROUNDS = 6


def break_even(runs: Runs, best: Plan, forced: Plan, group: str, period: str | None) -> float | None:
    """How much all its prices must rise; None if that wasn't settled.

    Any plan that sells it pays at the rise that makes up its shortfall. The best plan at that rise is then a better
    guess, until none beats today's (Dinkelbach's method).
    So a product that needs a new machine is judged on its best volume.
    """
    assert best.profit is not None
    stretch, plan, rise = stretch_named(runs.pack, period), forced, 0.0
    mill = mill_of(stretch.pack)
    own = [row.product for row in mill.members_of[group] if any(each.product == row.product for each in mill.prices)]
    places = [("demand", {"group": group}), *(("prices", {"product": name}) for name in own)]
    for turn in range(MOST_ROUNDS):
        if plan.profit is None:
            return None
        sales = plan.in_period(period).tables["sales"]
        sold = stretch.weight * float(sales.loc[sales["group"] == group, "volume"].sum())
        if turn and (not sold or plan.profit - best.profit <= max(unproven(best), trifle(best))):
            return rise
        if not sold:
            return None
        rise = max(rise - (plan.profit - best.profit) / sold, 0.0)
        changes = (Change(table, write_where(where), "price", "add", rise) for table, where in places)
        plan = runs.plan([during(change, stretch.name, stretch.name) for change in changes])
    return None
