"""A company's plan, and then each mill's."""

import streamlit as st

import engine
from engine.analysis import Analysis
from engine.plan.headings import column_format, profit_statement
from pages.ui.editors.controls import pick
from pages.ui.tables import plan_chart, remembered, show_table
from pages.ui.text import md

WHOLE = "All sites together"


def _answer(year: engine.Plan) -> Analysis:
    answer: Analysis = remembered("by_site", year.tables, None, lambda: engine.analysis.by_site(year))
    return answer


def show(year: engine.Plan) -> str | None:
    """Gives the site that is chosen. A plan for one mill shows none of this."""
    sites = year.pack.table("sites")["site"].tolist() if "sites" in year.tables else []
    if len(sites) < 2:
        return None
    st.subheader("From sources to mills to markets", anchor=False)
    plan_chart(engine.charts.company_sankey, year, "company")
    st.subheader("What each mill earns", anchor=False)
    _statements(_answer(year), sites)
    widget = {"widget": st.segmented_control, "required": True, "format_func": md} if len(sites) < 6 else {"width": 320}
    site = pick("Mill", [WHOLE, *sites], "site", **widget)
    return None if site == WHOLE else site


def _statements(answer: Analysis, sites: list[str]) -> None:
    """The sites side by side, by section. Their columns are numbered, since a site may have any name."""
    long = answer.tables["site_statement"]
    wide = long.pivot_table("amount", "section", "site", "sum", 0.0, sort=False).reindex(
        columns=[*sites, ""], fill_value=0.0
    )
    wide.columns = [str(index) for index in range(len(sites) + 1)]
    wide.loc["Profit"] = wide.sum()
    wide["all"] = wide.sum(axis=1)
    style = "%,.0f" if column_format(wide["all"]) == "whole" else "%,.2f"
    labels = dict(zip(wide.columns, [*sites, "Shared", "Company"]))
    config = {name: st.column_config.NumberColumn(label, format=style) for name, label in labels.items()}
    st.dataframe(wide.rename_axis(f"{answer.currency} a year"), column_config=config, height="content")
    st.caption(md(answer.summary[-1]))


def show_site(year: engine.Plan, site: str) -> None:
    answer = _answer(year)
    statement, margins = (answer.tables[name] for name in ("site_statement", "site_margins"))
    st.subheader(md(f"Statement of {site}"), anchor=False)
    show_table(profit_statement(statement[statement["site"] == site].drop(columns="site")), answer.currency)
    st.subheader(md(f"Margins on what {site} sells"), anchor=False)
    show_table(margins[margins["site"] == site].drop(columns="site"), answer.currency, "It sells nothing in this plan.")
