"""The stress test: hold a plan's commitments, and plan the rest afresh in many drawn futures."""

import math
import time
from dataclasses import replace

import numpy as np
import pandas as pd

from engine.analysis.commitments import Commitment
from engine.analysis.draws import TESTING, Draws
from engine.analysis.effects import Effects, measure_effects
from engine.analysis.result import Analysis, Progress, measure_figure, overall, unanswered
from engine.analysis.runs import Runs
from engine.pack.pack import Pack
from engine.pack.periods import has_periods, measure
from engine.pack.problems import PackError
from engine.plan.plan import Plan
from engine.planning.solve import with_conflicts
from engine.wording.words import counted, money, percent

PERCENTILES = (5, 25, 50, 75, 95)
REPORT_SECONDS = 0.5
ROUNDING = 1e-6
"""Breaking even to within this is no loss."""


def stress(
    pack: Pack,
    plan: Plan | None = None,
    draws: int = 500,
    seed: int = 1,
    *,
    scenario: str | None = None,
    solver: str = "highs",
    gap: float = 1e-4,
    time_limit: float | None = None,
    progress: Progress = None,
) -> Analysis:
    """Holds the commitments of `plan`, or else of the pack's best plan.

    Tables: `spread`, `own_effects`, `common_causes`, `drivers` and `draws`.
    """
    runs = Runs.of(pack, scenario, solver, gap, time_limit)
    drawn = Draws(runs.pack, draws, seed, TESTING)
    given = plan is not None
    plan = plan or with_conflicts(runs.plan(), time.monotonic() + (time_limit or math.inf))
    if plan.profit is None:
        return unanswered(plan)
    result = stress_commitment(runs, Commitment.of(plan), drawn, progress, with_effects=True)
    return result if given else replace(result, status=overall(result.status, plan.status))


def stress_commitment(
    runs: Runs, commitment: Commitment, drawn: Draws, progress: Progress, *, with_effects: bool = False
) -> Analysis:
    if (held := commitment.held_in(runs.pack)) is None:
        raise PackError("this pack rules out some of that plan's systems, sorting options or converters")
    statuses, profits, reported = [""] * drawn.count, np.full(drawn.count, np.nan), time.monotonic()
    inputs = np.array([drawn.values(index) for index in range(drawn.count)])
    with replace(runs, pack=held).batch("stress", drawn.steps(0)) as batch:
        effects = measure_effects(batch, drawn, progress) if with_effects else None
        for index, result in batch.outcomes(map(drawn.steps, range(drawn.count))):
            statuses[index], profits[index] = result.status, math.nan if result.profit is None else result.profit
            if progress and time.monotonic() - reported > REPORT_SECONDS:
                progress(_with_effects(_analysis(held, drawn, inputs, statuses, profits), effects))
                reported = time.monotonic()
    return _with_effects(_analysis(held, drawn, inputs, statuses, profits), effects)


def _with_effects(result: Analysis, effects: Effects | None) -> Analysis:
    if effects is None:
        return result
    mean = result.figures["mean_profit"]
    return replace(
        result,
        status=overall(result.status, effects.status),
        summary=[
            *result.summary,
            *effects.why_the_mean_differs(mean, result.currency),
            *effects.sentences(result.currency),
        ],
        figures=result.figures | {"profit_today": effects.today.profit},
        tables={"spread": result.tables["spread"], **effects.tables(), **result.tables},
    )


def _analysis(pack: Pack, drawn: Draws, inputs: np.ndarray, statuses: list[str], profits: np.ndarray) -> Analysis:
    """Every draw counts in the chances. One with no possible plan ranks below all that have one."""
    currency, done = pack.setting("currency"), np.flatnonzero([bool(status) for status in statuses])
    table = pd.DataFrame({"draw": done + 1, "status": [statuses[index] for index in done], "profit": profits[done]})
    ranked = table["profit"].mask(table["status"] == "infeasible", -math.inf)
    short, unsolved, known = int((ranked == -math.inf).sum()), int(ranked.isna().sum()), np.sort(ranked.dropna())
    levels = [known[math.ceil(len(known) * share / 100) - 1] if len(known) else math.nan for share in PERCENTILES]
    spread = pd.DataFrame({"percentile": PERCENTILES, "profit": levels}).replace(-math.inf, math.nan)
    drivers = pd.DataFrame(
        [
            (lever.label, row.moves_with, _rank_correlation(pd.Series(inputs[done, index]), ranked))
            for index, (lever, row) in enumerate(zip(drawn.levers, drawn.rows))
        ],
        columns=["input", "moves_with", "correlation"],
    ).sort_values("correlation", key=abs, ascending=False, ignore_index=True)
    mean = None if table["profit"].isna().all() else float(table["profit"].mean())
    loss, shortfall = float((table["profit"] < -ROUNDING).mean()), short / len(table)
    figures = {"mean_profit": mean, "chance_of_loss": loss, "chance_of_shortfall": shortfall, "unsolved": unsolved}

    sentences = []
    if len(table) < drawn.count:
        sentences.append(f"{len(table):,} of {drawn.count:,} draws solved.")
    if mean is not None:
        low, high = (
            "no possible plan" if level == -math.inf else money(level, currency, short=True)
            for level in (levels[0], levels[-1])
        )
        among = " that have a plan" if short or unsolved else ""
        sentences.append(
            f"The mean {measure(pack)} of the draws{among} is {money(mean, currency, short=True)}; "
            f"nine in ten {'of all draws ' if short else ''}lie between {low} and {high}."
        )
        besides = ", besides the draws with no possible plan" if short else ""
        bad = "a negative net present value" if has_periods(pack) else "a loss"
        sentences.append(f"The chance of {bad} is {_chance(loss, len(table))}{besides}.")
    if has_periods(pack):
        sentences.append("The whole schedule of commitments is held, and each draw moves every period of the forecast.")
    if len(known):
        chance = _chance(shortfall, len(table))
        sentences.append(f"The chance that a contract or another minimum can't be met is {chance}.")
    if unsolved:
        share = percent(unsolved / len(table))
        sentences.append(f"{counted(unsolved, 'draw')} ({share}) had no answer, and could add that to either chance.")
    for index, lever in enumerate(drawn.levers):
        table[f"{lever.kind}:{lever.name}".removesuffix(":")] = inputs[done, index]
    status = "feasible" if unsolved or len(table) < drawn.count else overall(*statuses)
    tables = {"spread": spread, "drivers": drivers, "draws": table}
    return Analysis(status, sentences, {**figures, **measure_figure(pack)}, tables, {}, tuple(drawn.warnings), currency)


def _rank_correlation(values: pd.Series, profits: pd.Series) -> float:
    values, profits = values[profits.notna()].rank(), profits.dropna().rank()
    return float(values.corr(profits)) if values.nunique() > 1 and profits.nunique() > 1 else 0.0


def _chance(share: float, count: int) -> str:
    """With two standard errors, or the rule of three for what never happened."""
    if share in (0, 1):
        bound = percent(min(3 / count, 1) if share == 0 else max(1 - 3 / count, 0))
        return f"{'under' if share == 0 else 'over'} {bound} ({'none' if share == 0 else 'all'} of {count:,} draws)"
    if min(share, 1 - share) > (error := 2 * math.sqrt(share * (1 - share) / count)):
        return f"{percent(share)}, give or take {percent(error)}"
    return f"about {percent(share)} ({round(share * count):,} of {count:,} draws, too few to be sure)"
