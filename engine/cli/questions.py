"""The commands that ask a question of a plan or a pack. Each answers with an Analysis."""

from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, Literal

import numpy as np

import engine
from engine import analysis
from engine.analysis.levers import KINDS, Scale
from engine.analysis.result import unanswered
from engine.analysis.today.standing import actuals
from engine.checks.check import prepare
from engine.cli.commands import best_plan, load, solver_options, write
from engine.cli.output import Output
from engine.cli.watch import watch
from engine.pack import numbers
from engine.pack.mill import mill_of
from engine.pack.names import fold
from engine.pack.pack import mill_only
from engine.pack.periods import has_periods
from engine.pack.scenarios import scenario_named

BASE = "Base case"
HELD = "The systems, sorting and converters are held as the first plan has them."


def follow(question: Callable[..., analysis.Analysis]) -> analysis.Analysis:
    nothing = analysis.Analysis("no_solution", ["Nothing is solved yet."])
    return watch(question, nothing, lambda result: " ".join(result.summary[:1]))


def _limits(options: Namespace) -> dict[str, Any]:
    return {"gap": options.gap, "time_limit": options.time_limit}


def explain(options: Namespace, output: Output) -> int:
    return output.analysis(analysis.explain(best_plan(options, options.scenario), options.period))


def today(options: Namespace, output: Output) -> int:
    result = follow(partial(analysis.today, load(options), options.scenario, **solver_options(options)))
    unknown: dict[str, object] = {"profit": None, "best_profit": None, "gain": None, "mismatches": [], "steps": []}
    return output.analysis(replace(result, figures=unknown | result.figures))


def actions(options: Namespace, output: Output) -> int:
    return output.analysis(follow(partial(analysis.actions, best_plan(options, options.scenario), **_limits(options))))


def emissions(options: Namespace, output: Output) -> int:
    return output.analysis(analysis.emissions(best_plan(options, options.scenario), options.period))


def sites(options: Namespace, output: Output) -> int:
    return output.analysis(analysis.by_site(best_plan(options, options.scenario), options.period))


def roadmap(options: Namespace, output: Output) -> int:
    return output.analysis(analysis.roadmap(best_plan(options, options.scenario)))


def investments(options: Namespace, output: Output) -> int:
    plan = best_plan(options, options.scenario)
    return output.analysis(follow(partial(analysis.investments, plan, **_limits(options))))


def timing(options: Namespace, output: Output) -> int:
    return output.analysis(follow(partial(analysis.timing, best_plan(options, options.scenario), **_limits(options))))


def why_not(options: Namespace, output: Output) -> int:
    plan = best_plan(options, options.scenario)
    settings = {"period": options.period, **_limits(options)}
    question = partial(analysis.why_not, plan, options.kind, options.name, options.volume, **settings)
    return output.analysis(follow(question))


def next_best(options: Namespace, output: Output) -> int:
    plan = best_plan(options, options.scenario)
    return output.analysis(follow(partial(analysis.next_best, plan, options.count, **_limits(options))))


def _scenario(pack: engine.Pack, name: str) -> str | None:
    own = {other.casefold() for other in pack.scenarios}
    return None if name.casefold() in {"base", BASE.casefold()} - own else scenario_named(pack, name)


def _plans(options: Namespace, scenarios: list[str | None]) -> dict[str, engine.Plan]:
    """The later plans stay near the first where they can do as well, and with --hold keep its commitments."""
    first, *others = dict.fromkeys(scenarios)
    plans = {first or BASE: (plan := best_plan(options, first))}
    for scenario in others:
        held = plan.tables and getattr(options, "hold", False)
        pack = _holding(load(options), plan, scenario) if held else None
        plans[scenario or BASE] = best_plan(options, None if pack else scenario, plan, pack)
    return plans


def _holding(pack: engine.Pack, plan: engine.Plan, scenario: str | None) -> engine.Pack:
    applied = engine.edit.apply(pack, analysis.holding(plan, pack, scenario), scenario=scenario)
    return mill_only(applied, "ranges")


def _ask_of_pack(
    options: Namespace, question: Callable[..., analysis.Analysis], *args: Any, **more: Any
) -> analysis.Analysis:
    pack, scenario = load(options), options.scenario
    warnings = tuple(prepare(pack, scenario)[1])
    if held := getattr(options, "hold", False):
        if not (plan := best_plan(options, scenario)).tables:
            return unanswered(plan)
        pack, scenario = _holding(pack, plan, scenario), None
    result = follow(partial(question, pack, *args, scenario=scenario, **solver_options(options), **more))
    summary = [*result.summary, HELD] if held else result.summary
    return replace(result, summary=summary, problems=(*result.problems, *warnings))


def compare(options: Namespace, output: Output) -> int:
    pack, names = load(options), options.scenarios if len(options.scenarios) > 1 else [BASE, *options.scenarios]
    result = analysis.compare(_plans(options, [_scenario(pack, name) for name in names]))
    return output.analysis(replace(result, summary=[*result.summary, HELD]) if options.hold else result)


def report(options: Namespace, output: Output) -> int:
    if (ending := Path(options.file).suffix.lower()) not in (".html", ".xlsx"):
        raise engine.PackError("the report's name must end in .html or .xlsx")
    scenario = _scenario(pack := load(options), options.scenario or BASE)
    plans = _plans(options, [*(_scenario(pack, name) for name in options.against), scenario])
    if (plan := plans[scenario or BASE]).profit is not None:
        comparison = analysis.compare(plans) if len(plans) > 1 else None
        mill, answers = mill_of(plan.pack), {}
        if not has_periods(plan.pack) and (any(row.existing == "yes" for row in mill.systems) or any(actuals(mill))):
            answers = {
                "Today and the best plan": follow(partial(analysis.today, pack, scenario, **solver_options(options))),
                "What to do": follow(partial(analysis.actions, plan, **_limits(options))),
            }
        kind: Literal["html", "xlsx"] = "html" if ending == ".html" else "xlsx"
        write(options.file, engine.write_report(plan, kind, comparison, answers=answers))
    return output.plan(plan)


def study(options: Namespace, output: Output) -> int:
    return output.analysis(_ask_of_pack(options, analysis.study, period=options.period))


def _axis(text: str) -> tuple[str, list[float]]:
    """Reads LEVER=FROM:TO:POINTS, where FROM and TO are percentages, unless the lever is money or a quantity."""
    lever, _, span = text.rpartition("=")
    parts = [numbers.parse(part.strip(" %"), ".") for part in span.split(":")]
    figures = [part for part in parts if isinstance(part, float)]
    if not lever or len(figures) != 3 or len(parts) != 3 or not 1 <= figures[2] <= 10_000:
        raise engine.PackError(f"'{text}' is not of the form LEVER=FROM:TO:POINTS, such as price:Newsprint=-20:20:9")
    kind = KINDS.get(fold(lever.partition(":")[0]))
    divisor = 1 if kind and kind.scale in (Scale.MONEY, Scale.QUANTITY) else 100
    return lever, (np.linspace(figures[0], figures[1], int(figures[2])) / divisor).tolist()


def sweep(options: Namespace, output: Output) -> int:
    first, second = _axis(options.lever), _axis(options.second) if options.second else (None, [])
    return output.analysis(_ask_of_pack(options, analysis.sweep, *first, *second))


def tornado(options: Namespace, output: Output) -> int:
    return output.analysis(_ask_of_pack(options, analysis.tornado, swing=options.swing / 100))


def _hedge(options: Namespace, **more: Any) -> analysis.Analysis:
    settings = {"scenario": options.scenario, "seed": options.seed, **solver_options(options), **more}
    return follow(partial(analysis.hedge, load(options), options.caution, options.tail, **settings))


def hedge(options: Namespace, output: Output) -> int:
    result = _hedge(options, draws=options.draws, fresh_draws=options.fresh_draws)
    plans = {name: plan.to_dict()["plan"] for name, plan in result.plans.items()}
    unknown = dict.fromkeys(("profit", "bound", "gap"))
    return output.analysis(replace(result, figures=unknown | result.figures | {"plans": plans}))


def stress(options: Namespace, output: Output) -> int:
    plan = None
    if options.hedged:
        if not (hedged := _hedge(options)).plans:
            return output.analysis(hedged)
        plan = next(iter(hedged.plans.values()))
    settings = {"scenario": options.scenario, **solver_options(options)}
    return output.analysis(
        follow(partial(analysis.stress, load(options), plan, options.draws, options.seed, **settings))
    )
