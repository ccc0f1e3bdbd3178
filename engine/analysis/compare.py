"""Plans side by side: the inputs that differ, the decisions that differ, and a bridge between the profits."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

import pandas as pd

from engine.analysis.decisions import caveat, decisions, moves, span_words, trifle, unproven
from engine.analysis.result import Analysis, overall
from engine.edit.differences import differences
from engine.pack.pack import mill_only
from engine.pack.periods import stretches_of
from engine.pack.problems import PackError
from engine.plan.plan import Plan, Status, years_of
from engine.plan.summary import summary
from engine.wording.words import money, percent, placed, quantity


def compare(plans: Mapping[str, Plan]) -> Analysis:
    """Each plan against the first. Tables: `profits`, `inputs`, `decisions` and `bridge`."""
    if len(plans) < 2:
        raise PackError("choose two or more plans to compare")
    (name, first), *others = plans.items()
    currency = first.pack.setting("currency")
    sentences, inputs, changes, bridge = [], [], [], []
    for other, plan in others:
        inputs.append(_inputs(first, plan).assign(plan=other))
        if plan.profit is None or first.profit is None:
            sentences.append(f"{other}: {summary(plan)[0]}")
            continue
        sentences += _sentences(name, first, other, plan)
        changes += [(other, *line) for line in _decisions(first, plan)]
        before, after = _lines(first), _lines(plan)
        bridge += [(other, line, step) for line in before | after if (step := after[line] - before[line])]
    profits = [_profit_row(label, plan, first) for label, plan in plans.items()]
    tables = {
        "profits": pd.DataFrame(profits, columns=["plan", "status", "profit", "profit_change", "beyond_gaps"]),
        "inputs": pd.concat(inputs, ignore_index=True),
        "decisions": pd.DataFrame(changes, columns=["plan", "decision", "name", "before", "after"]),
        "bridge": pd.DataFrame(bridge, columns=["plan", "line", "amount"]),
    }
    if first.profit is None:
        sentences.insert(0, f"{name}: {summary(first)[0]}")
    problems = tuple(
        p for plan in plans.values() if plan.profit is None for p in plan.problems if p.severity == "error"
    )
    return Analysis(_status(list(plans.values())), sentences, {}, tables, dict(plans), problems, currency)


def _inputs(first: Plan, plan: Plan) -> pd.DataFrame:
    """With the same periods, each period's own tables are compared, and what differs alike in several is said once."""
    before, after = stretches_of(first.pack), stretches_of(plan.pack)
    periods = [each.name for each in before]
    if periods == [""] or periods != [each.name for each in after]:
        return differences(mill_only(first.pack), mill_only(plan.pack))
    when = dict[tuple[str, ...], list[str]]()
    for old, new in zip(before, after):
        for line in differences(old.pack, new.pack).itertuples(index=False):
            when.setdefault(tuple(line), []).append(old.name)
    lines = [(table, f"{row} ({span_words(span, periods)})", *rest) for (table, row, *rest), span in when.items()]
    own = differences(mill_only(first.pack), mill_only(plan.pack))
    return pd.DataFrame([*own[own["table"] == "periods"].itertuples(index=False), *lines], columns=own.columns)


def _profit_row(label: str, plan: Plan, first: Plan) -> tuple[str, Status, float | None, float | None, bool | None]:
    if plan.profit is None or first.profit is None:
        return label, plan.status, plan.profit, None, None
    change = plan.profit - first.profit
    return label, plan.status, plan.profit, change, abs(change) > unproven(plan, first)


def _status(plans: list[Plan]) -> Status:
    """Faulty data spoils a comparison wherever it stands. That a later plan is impossible is an answer."""
    statuses = [plan.status for plan in plans]
    if "invalid" in statuses:
        return "invalid"
    if plans[0].profit is None:
        return plans[0].status
    return "unbounded" if "unbounded" in statuses else overall(*statuses)


def _sentences(name: str, first: Plan, other: str, plan: Plan) -> list[str]:
    assert plan.profit is not None and first.profit is not None
    currency, step = first.pack.setting("currency"), plan.profit - first.profit
    share = f" ({percent(step / first.profit, signed=True)})" if first.profit > 0 else ""
    size = f"{money(abs(step), currency, short=True)} {'more' if step > 0 else 'less'} than"
    size = size if abs(step) >= trifle(first, plan) else ""
    verb = "is worth" if "periods" in plan.tables else "earns"
    earns = (
        f"{other} {verb} {size or 'the same as'} {name}{share if size else ''}.{caveat(step, currency, first, plan)}"
    )
    if phrases := moves(decisions(first), decisions(plan), plan.pack):
        return [earns, f"What changes: {'; '.join(phrases)}."]
    return [earns, "Sorting, systems and the product range stay as they are."]


def _lines(plan: Plan) -> dict[str, float]:
    """The profit statement, with its revenue by product group."""
    lines: dict[str, float] = defaultdict(float)
    weights = {each.name: each.weight for each in stretches_of(plan.pack)}
    for row in plan.tables["product_range"].itertuples():
        lines[f"Sales of {row.group}"] += row.revenue * weights[getattr(row, "period", "")]
    for row in plan.tables["statement"].itertuples():
        if row.section != "Revenue":
            lines[row.line] += row.amount
    return lines


def _choices(plan: Plan) -> Iterator[tuple[str, str, str]]:
    names = ("sorting", "systems", "idle", "converters", "product_range", "recipes", "purchases")
    rows = {name: list(plan.tables[name].itertuples()) for name in names if name in plan.tables}
    for row in rows["sorting"]:
        yield "Sorting", row.source, f"{row.option}, {quantity(row.volume, row.unit)}" if row.volume else "none"
    yield from (("System", row.system, "runs") for row in rows["systems"])
    yield from (("System", row.system, "idle") for row in rows.get("idle", ()))
    yield from (("Converter", row.converter, quantity(row.volume)) for row in rows["converters"])
    yield from (("Sales", row.group, quantity(row.volume, row.unit)) for row in rows["product_range"] if row.volume)
    yield from (("Recipe", row.recipe, quantity(row.volume, row.unit)) for row in rows["recipes"])
    for row in rows["purchases"]:
        yield (
            "Purchase",
            placed(f"{row.product} from {row.supplier}", getattr(row, "site", ""), ""),
            quantity(row.volume, row.unit),
        )


def _decisions(first: Plan, plan: Plan) -> list[tuple[str, ...]]:
    before, after = (
        {
            (kind, placed(name, "", year.period or "")): value
            for year in years_of(p)
            for kind, name, value in _choices(year)
        }
        for p in (first, plan)
    )
    differing = [key for key in before | after if before.get(key, "none") != after.get(key, "none")]
    order = ["Sorting", "System", "Converter", "Sales", "Recipe", "Purchase"]
    return [
        (*key, before.get(key, "none"), after.get(key, "none")) for kind in order for key in differing if key[0] == kind
    ]
