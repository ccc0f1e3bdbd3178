"""What leads the Plan page: a row of figures, and under the flows the actions in order of worth."""

import html
from functools import partial

import pandas as pd
import streamlit as st

import engine
from engine.analysis import Analysis
from engine.plan.key_figures import key_figures
from engine.wording.words import counted, listed, money
from pages.ui import frame, solving, work
from pages.ui.editors import marks
from pages.ui.questions.asking import quietly
from pages.ui.text import bullets, md

_ACTUALS = ("sorting_options", "purchases", "recipes", "conversions", "demand")
WAITING = "…"


def knows_today(pack: engine.Pack) -> bool:
    """Whether it can be told how the mill runs now: where there are systems, some must be marked as existing."""
    if pack.setting("format") < 2:
        return False
    if len(systems := pack.table("systems")):
        return bool((systems["existing"] == "yes").any())
    return _has_actuals(pack)


def _has_actuals(pack: engine.Pack) -> bool:
    return any(pack.table(name)["actual"].notna().any() for name in _ACTUALS)


def today_of(current: work.Work) -> engine.Job:
    """The same question as on the Today page, so that either finds the other's answer."""
    return quietly(engine.analysis.today, None, current.pack, current.scenario, **solving.settings())


def actions_of(plan: engine.Plan) -> engine.Job:
    return quietly(engine.analysis.actions, (plan.pack.fingerprint, plan.profit), plan, **solving.limits())


def show_assumed(current: work.Work) -> None:
    """Beside the heading, where it takes no height from the flows."""
    if count := len(marks.assumed(current.pack)):
        with st.container(width="content", key="assumed"):
            frame.link("Data", f"{counted(count, 'figure')} {'is' if count == 1 else 'are'} assumed", section="Assumed")


def show_figures(plan: engine.Plan, today: Analysis | None, waiting: bool, comparison: Analysis | None) -> None:
    """They wrap on a narrow screen, and are never cut short."""
    assert plan.profit is not None
    currency, figures, timed = plan.pack.setting("currency"), key_figures(plan), "periods" in plan.tables

    def show(label: str, value: str, help: str) -> None:
        st.metric(md(label), md(value), help=md(help), width="content")

    def amount(value: float, signed: bool = False) -> str:
        return money(value, currency, short=True, signed=signed)

    with st.container(horizontal=True, gap="large"):
        charges = f" Before capital charges it is {amount(plan.profit + figures.capital_charges)}."
        about = f"On sales of {amount(figures.sales)}.{charges if figures.capital_charges else ''}"
        if timed:
            show("Net present value", amount(plan.profit), engine.summary(plan)[0])
        else:
            show("Profit a year", money(plan.profit, currency), about)
        if comparison:
            name, step = next(iter(comparison.plans)), comparison.tables["profits"]["profit_change"].iloc[-1]
            show(f"Against {name}", amount(step, signed=True), "The change that the levers and the hold bring.")
        elif today and today.figures.get("gain") is not None and not _has_actuals(plan.pack):
            if today.figures["gain"] >= 1:  # today is then only the best that the existing systems could do
                show(
                    "Gain from changing systems",
                    amount(today.figures["gain"], signed=True),
                    " ".join(today.summary[:2]),
                )
        elif today and today.figures.get("gain") is not None:
            rough = (
                " The actuals don't all hold: see Today."
                if (today.tables["mismatches"]["miss"].abs() > 0.001).any()
                else ""
            )
            show(
                f"Gain over today{rough and ', roughly'}",
                amount(today.figures["gain"], signed=True),
                today.summary[0] + rough,
            )
        elif waiting and _has_actuals(plan.pack):
            show("Gain over today", WAITING, "Being worked out.")
        if "one_offs" in plan.tables:
            show("Capital", amount(figures.capital), "What the plan spends on new systems.")
        if figures.cost_per_tonne is not None:
            about = "All costs, less what wood, residues and energy sell for, over the tonnes of pulp and paper sold."
            show(
                "Cost a tonne",
                money(
                    round(figures.cost_per_tonne) if figures.cost_per_tonne > 50 else figures.cost_per_tonne, currency
                ),
                about,
            )


def show_actions(actions: Analysis | None, today: Analysis | None) -> None:
    st.subheader("What to do", anchor=False)
    if actions is None:
        st.caption("Working out what each change is worth…")
    elif "actions" in actions.tables and len(table := actions.tables["actions"]):
        _action_table(table, actions.currency)
        if len(table) > 1:
            st.caption(md(actions.summary[-1]))
    else:
        st.markdown(md(" ".join(actions.summary)))
    if today and "steps" in today.tables:
        now, volumes, free = (
            today.figures["profit"],
            today.tables["steps"]["gain"][0],
            today.figures["no_capital_profit"],
        )
        words = (
            [f"Better volumes alone gain {money(volumes, today.currency, short=True)} a year over today."]
            if volumes and volumes > 0.5
            else []
        )
        if free is not None and free > now and free < today.figures["best_profit"]:
            words.append(f"Of the whole gain, {money(free - now, today.currency, short=True)} needs no capital.")
        st.markdown(md(" ".join(words)))
    frame.link("Today", "From today to this plan, step by step")


def _action_table(table: pd.DataFrame, currency: str) -> None:
    """A static table, since a grid would clip the words."""
    rows = []
    for row in table.itertuples():
        gain = row.note or money(row.yearly_gain, currency, short=True, signed=True)
        once = money(row.capital_cost, currency, short=True) if row.capital_cost else "None"
        if row.closure_cost:
            verb = "costs" if row.closure_cost > 0 else "brings in"
            once = f"None; closing {verb} {money(abs(row.closure_cost), currency, short=True)}"
        rows.append("<tr>" + "".join(f"<td>{html.escape(cell)}</td>" for cell in (row.action, gain, once)) + "</tr>")
    heads = "".join(f"<th>{head}</th>" for head in ("Action", "Gain a year, after capital charges", "Capital"))
    st.html(f'<table class="actions"><tr>{heads}</tr>{"".join(rows)}</table>')


def show_words(plan: engine.Plan, can_edit: bool) -> None:
    bullets(engine.summary(plan))
    table = engine.analysis.rivals(plan).tables["rivals"]
    # The summary has said which rivals may be meant to stand side by side.
    if can_edit and (names := table.loc[table["rival"] == next(iter(table["rival"]), None), "system"].tolist()):
        label = f"Give {listed(names, 3)} {'a line of its' if len(names) == 1 else 'lines of their'} own"
        change = partial(
            work.change, "separate lines", partial(engine.edit.separate_lines, systems=names), upgrade=True
        )
        st.button(md(label), type="tertiary", icon=":material/call_split:", on_click=change)
