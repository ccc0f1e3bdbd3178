"""The inputs ranked by how far they move the profit."""

import math
from collections.abc import Sequence

import pandas as pd

from engine.analysis.decisions import moves, outcome, unproven
from engine.analysis.levers import Lever, find_lever, is_level, levers
from engine.analysis.result import Analysis, Progress, measure_figure, overall, unanswered
from engine.analysis.runs import Runs
from engine.pack.kinds import PULP_AND_PAPER
from engine.pack.pack import Pack
from engine.pack.periods import measure
from engine.pack.problems import PackError
from engine.plan.plan import Plan
from engine.wording.words import listed, money, percent

MOST_GROUPS = 8


def _groups(plan: Plan) -> list[str]:
    """The largest that the plan sells, and the pulps and papers that it doesn't sell yet."""
    table = (
        plan.tables["product_range"].groupby(["group", "kind"], as_index=False, sort=False)[["volume", "revenue"]].sum()
    )
    unsold = table[(table["volume"] == 0) & table["kind"].isin(PULP_AND_PAPER)]
    return [*table[table["volume"] > 0].nlargest(MOST_GROUPS, "revenue")["group"], *unsold["group"].head(MOST_GROUPS)]


def _is_general(lever: Lever) -> bool:
    return lever.kind.startswith("carbon") or (not lever.name and lever.kind not in ("price", "yield"))


def tornado(
    pack: Pack,
    inputs: Sequence[Lever | str] | None = None,
    swing: float = 0.1,
    *,
    scenario: str | None = None,
    solver: str = "highs",
    gap: float = 1e-4,
    time_limit: float | None = None,
    progress: Progress = None,
) -> Analysis:
    """Plans again with each input `swing` lower and higher. Table: `inputs`, with the two changes in profit."""
    if not 0 < swing <= 1:
        raise PackError("the swing must be above 0 and at most 100 %")
    runs = Runs.of(pack, scenario, solver, gap, time_limit)
    pack, plan = runs.pack, runs.plan()
    if plan.profit is None:
        return unanswered(plan)
    if inputs is None:
        usual = {("price", group) for group in _groups(plan)}
        usual |= {("input_cost", name) for name in plan.tables["purchases"]["product"]}
        chosen = [x for x in levers(pack) if (x.kind, x.name) in usual or _is_general(x)]
        chosen = [
            x for x in chosen if x.kind == "sorting_premium" or not is_level(x.kind) or 0 < x.base(pack) < math.inf
        ]
    else:
        chosen = [find_lever(pack, lever) for lever in inputs]
    # A level, such as the sorting premium, swings by a share of itself; a yield by a point for each 10 %.
    tasks = [
        lever.changes(
            pack,
            lever.base(pack) * (1 + step) if is_level(lever.kind) else step / 10 if lever.scale == "points" else step,
        )
        for lever in chosen
        for step in (-swing, swing)
    ]
    results = runs.all_outcomes("tornado", tasks, progress)
    base, rows, unclear, failed = outcome(plan), [], [], []
    for index, lever in enumerate(chosen):
        ends = results[2 * index], results[2 * index + 1]
        low, high = (math.nan if end.profit is None else end.profit - plan.profit for end in ends)
        solved = [end for end in ends if end.profit is not None]
        steps = [0.0, *(step for step in (low, high) if not math.isnan(step))]
        flips = ["" if end.profit is None else "; ".join(moves(base.decisions, end.decisions, pack)) for end in ends]
        span = max(steps) - min(steps)
        rows.append((lever.label, low, high, span, any(flips), *flips))
        if 1 <= span < unproven(base, *solved):
            unclear.append(lever.label)
        if len(solved) < 2:
            failed.append(lever.label)
    columns = ["input", "profit_change_if_lower", "profit_change_if_higher", "profit_range", "plan_changes"]
    columns += ["decisions_if_lower", "decisions_if_higher"]
    table = pd.DataFrame(rows, columns=columns).sort_values("profit_range", ascending=False, ignore_index=True)
    currency = pack.setting("currency")
    swings = {x.label: x.words(swing / 10).lstrip("+") if x.scale == "points" else percent(swing) for x in chosen}
    sentences = [
        f"What matters most is {row.input}: {swings[row.input]} either way spans "
        f"{money(row.profit_range, currency, short=True)} of {measure(pack)}."
        for row in table.head(1).itertuples()
    ]
    if table["plan_changes"].any():
        sentences.append(f"A decision flips with {listed(table.loc[table['plan_changes'], 'input'])}.")
    if failed:
        sentences.append(f"There is no plan at one end or both for {listed(failed)}.")
    if unclear:
        sentences.append(f"The effect of {listed(unclear)} is smaller than what the solver has left unproven.")
    status = overall(plan.status, *(result.status for result in results.values()))
    figures = {"profit": plan.profit, "swing": swing, **measure_figure(pack)}
    return Analysis(status, sentences, figures, {"inputs": table}, currency=currency)
