"""A plan on the page: its flows, then the detail."""

import time

import streamlit as st

import engine
from engine.plan.headings import TITLES, fibre_allocation, profit_statement
from pages.ui import company, years
from pages.ui.tables import plan_chart, remembered, show_table
from pages.ui.text import md

PAINT_SECONDS = 0.25


def show_flows(plan: engine.Plan) -> tuple[engine.Plan, str | None]:
    """Gives the year and the site that are chosen."""
    if "periods" in plan.tables:
        st.divider()
        st.subheader("A year of the plan", anchor=False)
    year = one_year(plan)
    site = company.show(year)
    show_sankey(year, site=site)
    return year, site


def let_the_flows_appear(plan: engine.Plan) -> None:
    """A browser draws all that has reached it before it shows any. So a new plan's lower half waits a moment."""
    remembered("painted", plan.tables, None, lambda: time.sleep(PAINT_SECONDS))


def show_rest(year: engine.Plan, site: str | None) -> None:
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
