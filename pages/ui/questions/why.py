"""Marginal values, margins, why not, and the next best plans."""

import streamlit as st

import engine
from engine.analysis import Analysis
from engine.analysis.unit_costs import CREDIT_RULE
from engine.plan.headings import TITLES
from pages.ui import comparing, solving, work, years
from pages.ui.questions.asking import ask, best_plan
from pages.ui.tables import chart, is_dark, show_table
from pages.ui.text import bullets, md, sentence

_KINDS = {"option": "Sorting option", "system": "System", "product": "Product", "recipe": "Recipe"}


def _explained(current: work.Work) -> Analysis | None:
    plan = best_plan(current)
    period = years.choose_period(plan.pack)
    return ask(engine.analysis.explain, (plan.profit, period), current, plan, period, quiet=True)


def marginal_values(current: work.Work) -> None:
    if not (answer := _explained(current)):
        return
    bullets(words for words in answer.summary if words != CREDIT_RULE)
    values, columns = (
        answer.tables["marginal_values"],
        ["what", "limit", "unit", "value_of_one_percent", "value", "value_of_less", "note"],
    )
    values = values.assign(what=values["what"].map(sentence))
    binding = values[values["note"] != "doesn't bind"]
    minimum = binding["column"].map(lambda name: name.startswith("min")).astype(bool)
    st.subheader("What 1 % more of each limit is worth", anchor=False)
    st.caption(
        "The change in profit a year, after what the extra costs to run, at the rate of the first bit more. "
        "A limit with room to spare is worth nothing."
    )
    show_table(binding.loc[~minimum, columns], answer.currency, "No limit binds.")
    st.subheader("What each contract and minimum gives up", anchor=False)
    show_table(binding.loc[minimum, columns], answer.currency, "None of them holds the plan back.")
    st.subheader("The most to pay for more of each grade", anchor=False)
    place = "each mill" if "site" in answer.tables["grade_values"] else "the mill"
    st.caption(f"Delivered to {place}. A grade that this plan doesn't run on has no figure: try it under Why not.")
    grades = answer.tables["grade_values"].sort_values("value", na_position="last", ascending=False)
    show_table(grades.rename(columns={"value": "highest_price"}), answer.currency)
    with st.expander("Limits without a figure"):
        show_table(
            answer.tables["no_marginal_value"][["what", "limit", "value_of_less", "note"]], answer.currency, "None."
        )


def _year_note(answer: Analysis) -> None:
    if "period" in answer.figures:
        st.caption(md(answer.summary[0]))


def costs(current: work.Work) -> None:
    if not (answer := _explained(current)):
        return
    _year_note(answer)
    st.subheader("What each pulp and paper costs to make", anchor=False)
    chart(engine.charts.cost_chart(answer, dark=is_dark()), "costs")
    st.caption("Variable costs only, with each pulp carried into its papers at cost. Fixed costs aren't spread.")
    stack = answer.tables["cost_stack"].drop(columns=["kind", "volume"])
    stack.insert(stack.columns.get_loc("unit") + 1, "total_cost", stack.pop("variable_cost"))
    show_table(stack, answer.currency, "")
    if len(table := answer.tables["bottleneck_margins"]):
        st.subheader("Margin for an hour of the bottleneck", anchor=False)
        name = st.selectbox("Bottleneck, the most valuable first", table["bottleneck"].unique(), width=420)
        show_table(table[table["bottleneck"] == name].drop(columns="bottleneck"), answer.currency)
        st.caption(
            "A paper's hours include those of its pulp. Equipment that isn't counted in hours is taken to run 8,400 a "
            "year. The margin isn't net of the other bottlenecks that a product uses."
        )


def margins(current: work.Work) -> None:
    if answer := _explained(current):
        _year_note(answer)
        for name in ("product_margins", "customer_margins", "site_margins", "reconciliation"):
            if name in answer.tables:
                st.subheader(TITLES[name], anchor=False)
                show_table(answer.tables[name], answer.currency)
        st.caption(
            "Each product bears the mean cost of the wood, pulp and other inputs behind it. Fixed costs aren't spread."
        )
        if "byproduct_credit" in answer.tables["product_margins"]:
            st.caption(CREDIT_RULE)


def why_not(current: work.Work) -> None:
    plan = best_plan(current)
    period = years.choose_period(plan.pack)
    if not (left_out := engine.analysis.left_out(plan, period)):
        st.info("This plan leaves nothing out.")
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        chosen = st.selectbox(
            "Something that the plan leaves out",
            left_out,
            None,
            lambda pair: f"{_KINDS[pair[0]]}: {pair[1]}",
            key="why_not",
            placeholder="A sorting option, system, product or recipe",
            persist_state="session",
        )
        is_system = not chosen or chosen[0] == "system"
        volume = st.number_input(
            "At least this volume",
            0.001,
            None,
            None,
            1000.0,
            "%g",
            placeholder="Automatic",
            disabled=is_system,
            width=200,
        )
    if chosen and (
        answer := ask(
            engine.analysis.why_not,
            (plan.profit, chosen, volume, period),
            current,
            plan,
            *chosen,
            volume,
            period=period,
            **solving.limits(),
        )
    ):
        comparing.show_differences(answer, "why_not")


def next_best(current: work.Work) -> None:
    plan = best_plan(current)
    count = st.number_input("How many", 1, 10, 3, width=160)
    if (
        answer := ask(engine.analysis.next_best, (plan.profit, count), current, plan, count, **solving.limits())
    ) and answer.plans:
        name = st.selectbox("Look closer at", answer.plans, width=260)
        comparing.show_differences(engine.analysis.compare({"The best plan": plan, name: answer.plans[name]}), "next")
