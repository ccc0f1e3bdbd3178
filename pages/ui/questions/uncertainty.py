"""The hedged plan, the stress test, and the futures and ranges behind them."""

from typing import Any

import streamlit as st

import engine
from engine.analysis import Analysis
from engine.analysis.hedge_words import HEDGED
from engine.wording.words import figure, money, percent
from pages.ui import frame, results, solving, work, years
from pages.ui.editors.controls import select
from pages.ui.editors.grid import grid
from pages.ui.questions.asking import ask, valid
from pages.ui.tables import chart, is_dark, show_problems, show_table
from pages.ui.text import bullets, md

_USUAL_RANGES = ("price", "demand", "fibre_cost", "fibre_supply")


def has_futures(pack: engine.Pack) -> bool:
    return bool(pack.table("scenarios")["probability"].notna().any())


def has_ranges(pack: engine.Pack) -> bool:
    return bool(pack.row_numbers("ranges"))


def _hedge(current: work.Work, options: dict[str, Any], quiet: bool = False) -> Analysis | None:
    settings = {"scenario": current.scenario, **solving.settings()}
    return ask(engine.analysis.hedge, tuple(options.items()), current, current.pack, quiet=quiet, **options, **settings)


def _hedge_options(current: work.Work) -> dict[str, Any]:
    sources = ["Scenarios"] if has_futures(current.pack) else []
    if has_ranges(current.pack):
        sources.append("Draws from the ranges")
    left, middle, right = st.columns([3, 2, 3], gap="medium")
    hint = "At 0 % the plan goes for the best expected profit. At 100 % only the worst futures count."
    caution = left.slider("Caution", 0, 100, 0, 5, "%d %%", key="caution", help=hint, persist_state="session")
    tail = middle.slider("The worst futures are the lowest", 5, 50, 20, 5, "%d %%", key="tail", persist_state="session")
    options = {"caution": caution / 100, "tail": tail / 100}
    with right, st.container(horizontal=True):
        if st.selectbox("Futures", sources, key="futures", persist_state="session") != "Scenarios":
            options["draws"] = st.number_input(
                "How many", 2, 100, 10, key="hedge_draws", width=120, persist_state="session"
            )
    return options


def hedged_plan(current: work.Work) -> None:
    if not (has_futures(current.pack) or has_ranges(current.pack)):
        _offer_inputs(
            current, "A hedged plan needs futures: give some scenarios a probability, or some inputs a range."
        )
        return
    valid(current)
    if not (answer := _hedge(current, _hedge_options(current), quiet=True)):
        return
    figures, words = st.columns([1, 3])
    timed = bool(years.periods_of(current.pack))
    label = "Expected net present value" if timed else "Expected profit"
    figures.metric(label, md(money(answer.figures["profit"], answer.currency, short=timed)))
    if answer.status != "optimal":
        figures.caption("Not proven: a solve reached its time limit or had no answer.")
    with words:
        bullets(answer.summary)
    chart(engine.charts.futures_chart(answer, dark=is_dark()), "futures_chart")
    names = {"commitment": {HEDGED: "Best on average"} if answer.figures["best_on_average"] else {HEDGED: HEDGED}}
    if "fresh_draws" in answer.tables:
        st.subheader("Judged on fresh draws", anchor=False)
        show_table(answer.tables["fresh_draws"].replace(names).drop(columns="unsolved"), answer.currency)
    st.subheader("Regret", anchor=False)
    st.caption(
        md(f"How far each falls short of the best for that future, in {answer.currency}. A blank means no plan.")
    )
    regret, candidates = answer.tables["regret"].replace(names), answer.tables["candidates"].replace(names)
    wide = regret.pivot(index="commitment", columns="future", values="regret").reindex(
        candidates["commitment"], columns=answer.plans
    )
    config = {name: st.column_config.NumberColumn(format="%,.0f") for name in wide}
    st.dataframe(
        wide.rename_axis("Commitment"),
        column_config=config,
        placeholder="",
        height="content" if len(wide) < 18 else 560,
    )
    show_table(candidates.drop(columns="differences"), answer.currency)
    st.subheader("The commitments", anchor=False)
    show_table(
        answer.tables["commitments"], answer.currency, "This pack has no systems, sorting or converters to choose."
    )
    name = st.selectbox("This plan in the future", answer.plans, key="future", width=420)
    results.show_sankey(results.one_year(answer.plans[name], "future_year"), "future_sankey")


def stress_test(current: work.Work) -> None:
    if not has_ranges(current.pack):
        _offer_inputs(current, "A stress test draws futures from a low, a likely and a high value for each input.")
        return
    valid(current)
    with st.container(horizontal=True):
        held = st.selectbox("Hold the commitments of", ("The best plan", "The plan for all futures"))
        draws = st.number_input("Draws", 10, 10_000, 100 if years.periods_of(current.pack) else 200, 100, width=160)
        seed = st.number_input("Seed", 0, None, 1, width=160, help="The same seed gives the same draws.")
    plan, options = None, {}
    if held == "The plan for all futures":
        if not (hedged := _hedge(current, options := _hedge_options(current), quiet=True)):
            return
        plan = next(iter(hedged.plans.values()))
        st.caption(md(" ".join(hedged.summary[: 2 if current.scenario else 1])))
    settings = {"scenario": current.scenario, **solving.settings()}
    if answer := ask(
        engine.analysis.stress,
        (held, *options.items(), draws, seed),
        current,
        current.pack,
        plan,
        draws,
        seed,
        quiet=True,
        **settings,
    ):
        mean, loss, short = st.columns(3)
        profit = answer.figures["mean_profit"]
        timed = bool(years.periods_of(current.pack))
        mean.metric(
            "Mean net present value" if timed else "Mean profit",
            "None" if profit is None else md(money(profit, answer.currency, short=True)),
        )
        loss.metric(
            "Chance that it is negative" if timed else "Chance of a loss", percent(answer.figures["chance_of_loss"])
        )
        short.metric("Chance that a contract can't be met", percent(answer.figures["chance_of_shortfall"]))
        bullets(answer.summary)
        chart(engine.charts.spread_chart(answer, dark=is_dark()), "spread")
        st.subheader("What drives it", anchor=False)
        st.caption(
            "Each input is moved alone from today's figures to its low and its high, and the mill planned again with "
            "the commitments held. A common cause moves all the inputs that follow it to their ends at once."
        )
        chart(engine.charts.drivers_chart(answer, dark=is_dark()), "drivers")
        if len(causes := answer.tables["common_causes"]):
            bullets(f"{cause} moves: {members}." for cause, members in zip(causes["cause"], causes["inputs"]))
        if answer.problems:
            show_problems(answer.problems)


def inputs(current: work.Work) -> None:
    current = work.current()  # as it is saved, without the levers
    st.subheader("Ranges", anchor=False)
    st.caption("Low, likely and high are changes from today's figures: −0.2 or −20% is a fifth less.")
    grid("ranges")
    with st.container():
        if problems := [problem for problem in current.problems if problem.table == "ranges"]:
            show_problems(problems)
        _offer_usual(current)
    st.subheader("Futures", anchor=False)
    probabilities = current.pack.table("scenarios")["probability"]
    total = f" They add up to {figure(probabilities.sum())} now." if probabilities.dtype.kind == "f" else ""
    st.caption(f"Each scenario that has a probability is a future. The probabilities must add up to 1.{total}")
    grid("scenarios", widths={"scenario": 260, "probability": 110, "description": 560})
    frame.link("Data", "Edit what a scenario changes", section="Scenarios")


def _offer_inputs(current: work.Work, message: str) -> None:
    """Not the grids themselves, which the answer would replace as soon as their first cell was typed."""
    st.info(message)
    with st.container(horizontal=True):
        _offer_usual(current)
        st.button("Enter your own", on_click=select, args=("risk", "Futures and ranges"))


def _offer_usual(current: work.Work) -> None:
    if not has_ranges(current.pack) and not current.errors:
        label = "Start with 15 % either way on prices, demand and fibre"
        st.button(label, on_click=work.change, args=("adding ranges", _usual))


def _usual(pack: engine.Pack) -> engine.Pack:
    for lever in engine.analysis.levers(pack):
        if not lever.name and lever.kind in _USUAL_RANGES:
            pack = engine.edit.put_row(pack, "ranges", input=lever.kind, low=-0.15, likely=0.0, high=0.15)
    return pack
