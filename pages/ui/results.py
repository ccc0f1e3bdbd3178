"""A plan on the page: the headline, the Sankey, then the detail."""

import streamlit as st

import engine
from engine.plan.headings import TITLES, fibre_allocation, profit_statement
from engine.wording.words import counted, money, plain
from pages.ui import frame, work
from pages.ui.tables import plan_chart, show_problems, show_table
from pages.ui.text import bullets, md, sentence


def show_headline(plan: engine.Plan, comparison: engine.analysis.Analysis | None = None) -> None:
    assert plan.profit is not None
    currency, statement = plan.pack.setting("currency"), plan.tables["statement"]
    revenue = statement.loc[statement["section"] == "Revenue", "amount"].sum()
    figures, words = st.columns([1, 3])
    step = comparison.tables["profits"]["profit_change"].iloc[-1] if comparison else 0
    # Streamlit takes the arrow's direction from a leading hyphen.
    delta = ("-" if step < 0 else "") + md(money(abs(step), currency)) if abs(step) >= 0.5 else None
    figures.metric("Profit", md(money(plan.profit, currency)), delta)
    figures.caption(md(f"on sales of {money(revenue, currency, short=True)}"))
    with words:
        if comparison:
            st.info(md(" ".join(comparison.summary)), icon=":material/tune:")
        bullets(engine.summary(plan))


def show_no_plan(plan: engine.Plan, can_mend: bool = True) -> None:
    st.error(md(engine.summary(plan)[0]), icon=":material/error:")
    errors = [problem for problem in plan.problems if problem.severity == "error"]
    if plan.status != "infeasible":
        show_problems(errors)
        table = next((problem.table for problem in errors if problem.table), "products")
        frame.link("Data", "Mend the data", section="Problems" if work.current().errors else "Tables", table=table)
    for index, problem in enumerate(errors if plan.status == "infeasible" else ()):
        with st.container(border=True, horizontal=True, vertical_alignment="center"):
            st.markdown(f"{md(sentence(problem.message))}.  \n:small[{md(problem.place)}]", width="stretch")
            if problem.changes and can_mend:
                label = md(f"Set {plain(problem.column or '')} to {problem.mend}")
                st.button(label, key=f"conflict:{index}", on_click=_apply, args=(problem.changes,))
    show_warnings(plan)


def _apply(changes: tuple[engine.Change, ...]) -> None:
    """To the scenario if one is chosen, so that the base data stays as it is."""
    if scenario := work.current().scenario:
        work.change("mending a conflict", lambda pack: engine.edit.add_changes(pack, scenario, changes))
    else:
        work.change("mending a conflict", lambda pack: engine.edit.apply(pack, changes))


def show_sankey(plan: engine.Plan, key: str = "sankey") -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("Where the fibre goes", anchor=False)
        view = st.segmented_control(
            "View",
            ["Grouped", "Detailed"],
            default="Grouped",
            required=True,
            key=f"{key}_view",
            label_visibility="collapsed",
        )
        trace = st.selectbox(
            "Trace",
            engine.charts.traceable(plan),
            index=None,
            format_func=lambda pair: f"{pair[1]} ({pair[0]})",
            placeholder="Trace a source or product",
            key=f"{key}_trace",
            label_visibility="collapsed",
            width=320,
        )
    plan_chart(engine.charts.sankey, plan, key, detailed=view == "Detailed", trace=trace)


def show_detail(plan: engine.Plan) -> None:
    currency, tables = plan.pack.setting("currency"), plan.tables
    st.subheader("From sales to profit", anchor=False)
    plan_chart(engine.charts.waterfall, plan, "waterfall")

    st.subheader("The four decisions", anchor=False)
    sorting, allocation, systems, products = st.tabs(["Sorting", "Fibre allocation", "Systems", "Product range"])
    with sorting:
        show_table(tables["sorting"], currency, "The mill has no sources of its own to sort.")
    with allocation:
        show_table(fibre_allocation(plan), currency)
    with systems:
        show_table(tables["systems"], currency, "No system is chosen; stages that list none are taken as in place.")
        if len(tables["converters"]):
            show_table(tables["converters"], currency)
    with products:
        show_table(tables["product_range"], currency)

    st.subheader("Capacity use", anchor=False)
    plan_chart(engine.charts.capacity_chart, plan, "capacity")

    st.subheader("All the figures", anchor=False)
    name = st.selectbox("Table", list(tables)[::-1], format_func=TITLES.__getitem__, key="plan_table", width=320)
    show_table(profit_statement(plan.tables["statement"]) if name == "statement" else tables[name], currency)


def show_warnings(plan: engine.Plan) -> None:
    with st.container():
        if warnings := [problem for problem in plan.problems if problem.severity == "warning"]:
            with st.expander(f"{counted(len(warnings), 'warning')} about the data", icon=":material/warning:"):
                show_problems(warnings)
