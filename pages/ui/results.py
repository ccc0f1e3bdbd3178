"""A plan on the page: the headline, the Sankey, then the detail."""

import streamlit as st

import engine
from engine.headings import TITLES, profit_statement
from engine.words import counted, money
from pages.ui import frame
from pages.ui.tables import plan_chart, show_problems, show_table
from pages.ui.text import bullets, md


def show_headline(plan: engine.Plan) -> None:
    assert plan.profit is not None
    currency, statement = plan.pack.setting("currency"), plan.tables["statement"]
    revenue = statement.loc[statement["section"] == "Revenue", "amount"].sum()
    figures, words = st.columns([1, 3])
    figures.metric("Profit", md(money(plan.profit, currency)))
    figures.caption(md(f"on sales of {money(revenue, currency, short=True)}"))
    with words:
        bullets(engine.summary(plan))


def show_no_plan(plan: engine.Plan) -> None:
    st.error(md(engine.summary(plan)[0]), icon=":material/error:")
    show_problems(plan.problems)
    if plan.status == "invalid":
        frame.link("Data", "Mend the data", section="Problems")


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
        kinds = plan.pack.table("products").set_index("product")["kind"]
        fibre = tables["allocation"][tables["allocation"]["product"].map(kinds) != "non_fibre"]
        order = fibre["product"].map(lambda name: kinds.index.get_loc(name)).argsort(kind="stable")
        show_table(fibre.iloc[order].drop(columns="blended"), currency)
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
    if plan.problems:
        with st.expander(f"{counted(len(plan.problems), 'warning')} about the data", icon=":material/warning:"):
            show_problems(plan.problems)
