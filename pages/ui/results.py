"""A plan on the page: the headline, the Sankey, then the detail."""

from functools import partial

import streamlit as st

import engine
from engine.plan.headings import TITLES, fibre_allocation, profit_statement
from engine.wording.words import listed, money
from pages.ui import company, work, years
from pages.ui.tables import plan_chart, remembered, show_table
from pages.ui.text import bullets, md


def show_headline(plan: engine.Plan, comparison: engine.analysis.Analysis | None = None) -> None:
    assert plan.profit is not None
    currency, statement = plan.pack.setting("currency"), plan.tables["statement"]
    revenue = statement.loc[statement["section"] == "Revenue", "amount"].sum()
    figures, words = st.columns([1, 3])
    step = comparison.tables["profits"]["profit_change"].iloc[-1] if comparison else 0
    # Streamlit takes the arrow's direction from a leading hyphen.
    delta = ("-" if step < 0 else "") + md(money(abs(step), currency)) if abs(step) >= 0.5 else None
    if "periods" in plan.tables:
        figures.metric("Net present value", md(money(plan.profit, currency, short=True)), delta)
    else:
        figures.metric("Profit", md(money(plan.profit, currency)), delta)
        figures.caption(md(f"on sales of {money(revenue, currency, short=True)}"))
        if charges := statement.loc[statement["section"] == "Capital charges", "amount"].sum():
            figures.caption(md(f"{money(plan.profit - charges, currency, short=True)} before capital charges"))
    with words:
        if comparison:
            st.info(md(" ".join(comparison.summary)), icon=":material/tune:")
        bullets(engine.summary(plan))
        if not comparison:
            offer_lines(plan)


def offer_lines(plan: engine.Plan) -> None:
    """The summary has said which rivals may be meant to stand side by side."""
    table = engine.analysis.rivals(plan).tables["rivals"]
    if names := table.loc[table["rival"] == next(iter(table["rival"]), None), "system"].tolist():
        label, edit = (
            f"Give {listed(names, 3)} {'a line of its' if len(names) == 1 else 'lines of their'} own",
            partial(engine.edit.separate_lines, systems=names),
        )
        st.button(
            md(label),
            type="tertiary",
            icon=":material/call_split:",
            on_click=work.change,
            args=("separate lines", edit, True),
        )


def show_plan(plan: engine.Plan) -> None:
    """All that follows the headline."""
    if "periods" in plan.tables:
        years.show_roadmap(plan)
        st.divider()
        st.subheader("A year of the plan", anchor=False)
    year = one_year(plan)
    site = company.show(year)
    show_sankey(year, site=site)
    show_energy(year, site)
    if site:
        company.show_site(year, site)
    else:
        show_detail(year)


def one_year(plan: engine.Plan, key: str = "year") -> engine.Plan:
    period = years.choose_period(plan.pack)
    year: engine.Plan = remembered(key, plan.tables, period, lambda: plan.in_period(period))
    return year


def show_sankey(plan: engine.Plan, key: str = "sankey", site: str | None = None) -> None:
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
            engine.charts.traceable(plan, site),
            index=None,
            format_func=lambda pair: f"{pair[1]} ({pair[0]})",
            placeholder="Trace a source or product",
            key=f"{key}_trace",
            label_visibility="collapsed",
            width=320,
        )
    plan_chart(engine.charts.sankey, plan, key, detailed=view == "Detailed", trace=trace, site=site)


def show_energy(plan: engine.Plan, site: str | None) -> None:
    """Only where the mill has energy or emissions."""
    kinds = plan.pack.table("products")["kind"].tolist()
    if "energy" in kinds:
        st.subheader("Where the energy goes", anchor=False)
        plan_chart(engine.charts.energy_sankey, plan, "energy", site=site)
    if "emission" in kinds and not site:
        answer = remembered("emissions", plan.tables, None, lambda: engine.analysis.emissions(plan))
        st.subheader("Emissions", anchor=False)
        st.markdown(md(" ".join(answer.summary[1 if plan.period else 0 :])))
        if len(table := answer.tables["emissions_by_product"]):
            show_table(table, answer.currency)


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
        for name in ("one_offs", "idle", "converters"):
            if len(tables.get(name, ())):
                st.caption(TITLES[name])
                show_table(tables[name], currency)
    with products:
        show_table(tables["product_range"], currency)

    st.subheader("Capacity use", anchor=False)
    plan_chart(engine.charts.capacity_chart, plan, "capacity")

    st.subheader("All the figures", anchor=False)
    name = st.selectbox(
        "Table",
        ["statement", *(name for name in reversed(tables) if name != "statement")],
        format_func=TITLES.__getitem__,
        key="plan_table",
        width=320,
    )
    show_table(profit_statement(plan.tables["statement"]) if name == "statement" else tables[name], currency)
