"""What it would cost to do something that a plan leaves out."""

import math
from dataclasses import replace

from engine.analysis.break_even import break_even
from engine.analysis.compare import compare
from engine.analysis.decisions import Decision, DecisionKind, caveat, decisions, trifle
from engine.analysis.result import Analysis, Progress, unanswered
from engine.analysis.runs import Runs
from engine.network.compile import network_of
from engine.network.parts import SwitchId, SwitchKind
from engine.pack.change import Change, during
from engine.pack.mill import mill_of
from engine.pack.names import fold, hint, nearest
from engine.pack.pack import Pack, mill_only
from engine.pack.problems import PackError, Problem
from engine.pack.scenarios import apply_changes
from engine.pack.schema import SortingOption
from engine.pack.where import change_to
from engine.plan.plan import Plan
from engine.planning.solve import solve
from engine.wording.words import money, quantity

KINDS = ("option", "system", "recipe", "product")


def left_out(plan: Plan, period: str | None = None) -> list[tuple[str, str]]:
    """The kind and name of each sorting option ("source / option"), system, recipe and product group not in a plan.

    Of a plan with periods, those that one period does without: by default the first.
    """
    plan = plan.in_period(period)
    mill, chosen = mill_of(plan.pack), decisions(plan)
    made = set(plan.tables["recipes"].query("volume > 0")["recipe"])
    options = [row for row in mill.sorting_options if Decision(DecisionKind.SORT, row.source, row.option) not in chosen]
    return [
        *(("option", " / ".join(row.key)) for row in options),
        *(("system", name) for name in mill.system if Decision(DecisionKind.SYSTEM, name) not in chosen),
        *(("product", group) for group in mill.markets_of if Decision(DecisionKind.SELL, group) not in chosen),
        *(("recipe", row.recipe) for row in mill.recipes if row.recipe not in made),
    ]


def why_not(
    plan: Plan,
    kind: str,
    name: str,
    volume: float | None = None,
    *,
    period: str | None = None,
    gap: float = 1e-4,
    time_limit: float | None = None,
    progress: Progress = None,
) -> Analysis:
    """Force one of `left_out(plan)`, and compare. `volume` is the least to take, make or sell.

    Without it, an option takes what its source gives now, and a recipe or product a tenth of a usual run. With
    periods it is forced in one of them, and all are planned again.
    """
    if plan.profit is None:
        return unanswered(plan)
    year = plan.in_period(period)
    names = [other for own, other in left_out(year) if own == kind]
    if not (found := next((other for other in names if fold(other) == fold(name)), None)):
        raise PackError(f"'{name}' is no {kind} that this plan leaves out{hint(nearest(name, names))}")
    if volume is not None and not 0 < volume < math.inf:
        raise PackError("the volume must be above 0")
    pack = mill_only(plan.pack)
    if obstacle := _obstacle(year.pack, kind, found):
        unmade = Plan("infeasible", pack, solver=plan.solver, problems=(Problem(obstacle),))
        result = compare({"The best plan": plan, "The forced plan": unmade})
        return replace(
            result, status="infeasible", summary=[f"{found} is not possible: {obstacle}."], figures={"cost": None}
        )
    action, changes = _FORCE[kind](year, found, volume)
    if year is not plan and year.period:
        action, changes = f"{action} in {year.period}", [during(each, year.period, year.period) for each in changes]

    def answer(forced: Plan) -> Analysis:
        result, currency = compare({"The best plan": plan, "The forced plan": forced}), pack.setting("currency")
        if forced.profit is None or plan.profit is None:
            verdict = "is not possible" if forced.status == "infeasible" else "has no plan so far"
            return replace(result, status=forced.status, summary=[f"{action} {verdict}."], figures={"cost": None})
        cost = plan.profit - forced.profit
        verdict = (
            "gives up nothing"
            if abs(cost) < trifle(plan, forced)
            else f"{'gives up' if cost > 0 else 'gains'} {money(abs(cost), currency, short=True)}"
        )
        if abs(cost) >= trifle(plan, forced):
            verdict += " of profit a year" if year is plan else " of net present value"
        sentences = [f"{action} {verdict}.{caveat(cost, currency, plan, forced)}", *result.summary[1:]]
        return replace(result, summary=sentences, figures={"cost": cost})

    report = (lambda so_far: progress(answer(so_far))) if progress else None
    forced = solve(
        apply_changes(pack, changes), solver=plan.solver, gap=gap, time_limit=time_limit, start=plan, progress=report
    )
    result = answer(forced)
    if kind != "product" or forced.profit is None:
        return result
    if progress:
        progress(replace(result, status="feasible"))
    rise = break_even(Runs(pack, plan.solver, gap, time_limit), plan, forced, found, period)
    words = [_break_even_words(year.pack, found, rise)] if rise else []
    summary = [result.summary[0], *words, *result.summary[1:]]
    return replace(result, summary=summary, figures=result.figures | {"break_even_rise": rise})


def _break_even_words(pack: Pack, group: str, rise: float) -> str:
    mill, currency = mill_of(pack), pack.setting("currency")
    unit = mill.members_of[group][0].unit
    best = max(mill.markets_of[group], key=lambda row: row.price - row.transport_cost if row.max_volume else -math.inf)
    return (
        f"{group} begins to pay when its prices are {money(rise, currency)} per {unit} higher: "
        f"{money(best.price + rise, currency)} from {best.customer}, who now pays {money(best.price, currency)}."
    )


def _obstacle(pack: Pack, kind: str, name: str) -> str:
    """What rules a thing out before any solve. Forcing it to a limit of 0 would seem to cost nothing."""
    if kind == "recipe" and mill_of(pack).hosts_of[name] == []:
        slow = any(row.recipe == name and not row.speed for row in mill_of(pack).recipe_systems)
        return "no system has all the equipment that it needs" + (", at a speed above 0" if slow else "")
    if kind == "recipe" and not mill_of(pack).recipe[name].max_output:
        return "its maximum output is 0"
    if kind == "option" and not _option_named(pack, name).max_volume:
        return "its maximum volume is 0"
    if kind == "product" and not any(row.max_volume for row in mill_of(pack).markets_of[name]):
        return "its demand is 0"
    return ""


def _option_named(pack: Pack, name: str) -> SortingOption:
    return next(row for row in mill_of(pack).sorting_options if f"{row.source} / {row.option}" == name)


def _require(plan: Plan, wanted: SwitchId) -> list[Change]:
    """A rival that was required is freed."""
    network = network_of(plan.pack)
    switch = network.switches[wanted]
    rivals = [rival for choice in network.choices if switch in choice.rivals for rival in choice.rivals]
    freed = [change_to(rival.record, rival.status_column, "optional") for rival in rivals if rival.status == "required"]
    return [*freed, change_to(switch.record, "status", "required")]


def _round(volume: float) -> float:
    return float(f"{volume:.1g}")


def _usual(plan: Plan) -> float:
    volumes = plan.tables["sales"].groupby("group")["volume"].sum()
    return _round(volumes.median() / 10) if len(volumes) else 1.0


def _option(plan: Plan, name: str, volume: float | None) -> tuple[str, list[Change]]:
    row = _option_named(plan.pack, name)
    now = next(own for own in plan.tables["sorting"].itertuples() if own.source == row.source)
    least = min(max(volume or float(f"{now.volume:.9g}") or _usual(plan), row.min_volume), row.max_volume)
    changes = _require(plan, SwitchId(SwitchKind.SORT, row.key))
    action = f"Taking at least {quantity(least, now.unit)} from {row.source} as '{row.option}'"
    return action, [*changes, change_to(row, "min_volume", least)]


def _system(plan: Plan, name: str, _: float | None) -> tuple[str, list[Change]]:
    return f"Running {name}", _require(plan, SwitchId(SwitchKind.SYSTEM, (name,)))


def _recipe(plan: Plan, name: str, volume: float | None) -> tuple[str, list[Change]]:
    row = mill_of(plan.pack).recipe[name]
    least = min(max(volume or _usual(plan), row.min_output), row.max_output)
    action = f"Making at least {quantity(least, mill_of(plan.pack).product[row.output].unit)} by {name}"
    return action, [change_to(row, "status", "required"), change_to(row, "min_output", least)]


def _product(plan: Plan, name: str, volume: float | None) -> tuple[str, list[Change]]:
    """As contracts with the customers who pay best after transport."""
    markets = sorted(mill_of(plan.pack).markets_of[name], key=lambda row: row.transport_cost - row.price)
    left = wanted = min(volume or _usual(plan), sum(row.max_volume for row in markets))
    changes = []
    for row in markets:
        if (part := min(left, row.max_volume)) > 0:
            changes.append(change_to(row, "min_volume", part))
            left -= part
    unit = mill_of(plan.pack).members_of[name][0].unit
    return f"Selling at least {quantity(wanted, unit)} of {name}", changes


_FORCE = {"option": _option, "system": _system, "recipe": _recipe, "product": _product}
