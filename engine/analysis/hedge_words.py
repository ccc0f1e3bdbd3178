"""A hedged plan's worth, in sentences."""

from typing import Any

from engine.analysis.futures import Goal
from engine.analysis.result import Analysis
from engine.wording.words import counted, listed, money, percent, uncapitalised

HEDGED, BASE = "Hedged plan", "Base plan"


def sentences(
    figures: dict[str, Any],
    goal: Goal,
    base: list[float],
    changes: list[str] | None,
    failing: list[str],
    unproven: float,
    currency: str,
) -> list[str]:
    """`base` holds the base plan's profits, `changes` how the chosen one differs, and `failing` where it has none."""

    def amount(value: float) -> str:
        return money(value, currency, short=True)

    def gains(value: float) -> str:
        return f"{'gains' if value >= 0 else 'gives up'} {amount(abs(value))}"

    def caveat(value: float) -> str:
        return (
            " That is less than what the solver has left unproven, so it may not be real."
            if 0 < abs(value) < unproven
            else ""
        )

    name = "The plan that is best on average" if figures["best_on_average"] else "The hedged plan"
    words = [
        f"{name} expects {amount(figures['profit'])} over {counted(len(goal.probabilities), 'future')}, "
        f"and {amount(figures['worst_profit'])} in the worst {percent(goal.tail)} of them."
    ]
    gain, foresight = figures["hedging_gain"], figures["foresight_gain"]
    if changes:
        words.append(f"Unlike the base plan: {'; '.join(changes)}.")
    if changes is None:
        words.append("The base case has no plan to compare it with.")
    elif failing:
        words.append(f"The base plan's commitments leave no plan in {listed(failing)}.")
    elif gain is None:
        words.append("The base plan wasn't solved in every future, so the gain from hedging is unknown.")
    elif changes or gain:
        safer = figures["worst_profit"] - goal.worst(base)
        words.append(f"That {gains(gain)} of expected profit, and {gains(safer)} in the worst futures.{caveat(gain)}")
        if safer < 0:
            words.append("So it is riskier than the base plan. More caution gives the worst futures more weight.")
    else:
        words.append("It makes the same commitments as the base plan, so planning for all the futures gains nothing.")
    return [*words, f"Knowing the future before committing would add {amount(foresight)}.{caveat(foresight)}"]


def verdict(hedged: Analysis, base: Analysis | None) -> str:
    """From the stress tests of both plans on the same fresh draws. Draws that have no plan are always owned up to."""
    count = len(hedged.tables["draws"])
    words = f"On {counted(count, 'fresh draw')}, {uncapitalised(hedged.summary[0])}"
    for name, test in (("chosen", hedged), ("base", base)):
        if test and (share := test.figures["chance_of_shortfall"]):
            words += f" The {name} plan can't meet a contract or another minimum in {percent(share)} of them."
    if base and len(gains := (hedged.tables["draws"]["profit"] - base.tables["draws"]["profit"]).dropna()) > 1:
        mean, error = (money(value, hedged.currency, short=True) for value in (abs(gains.mean()), 2 * gains.sem()))
        start = "It" if len(gains) == count else "Where both have a plan, the chosen one"
        words += (
            f" {start} earns {mean} {'more' if gains.mean() >= 0 else 'less'} than the base plan, give or take {error}."
        )
    return words
