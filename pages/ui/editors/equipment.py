"""The mill line by line: what stands today, its alternatives and their capital, and the machines' speeds."""

from typing import Any

import pandas as pd
import streamlit as st

import engine
from engine.pack.kinds import RECIPE_STAGES, SYSTEM_KINDS
from engine.wording.words import listed, money, plain
from pages.ui import work
from pages.ui.editors import marks
from pages.ui.editors.controls import actions, ask_name, field, pick, select, setting, show_own_problems
from pages.ui.editors.grid import grid
from pages.ui.editors.matrix import Typed, matrix
from pages.ui.tables import show_table
from pages.ui.text import md

Row = dict[str, Any]
_STAGES = {kind: plain(kind).capitalize() for kind in SYSTEM_KINDS} | {"utility": "Boilers and turbines"}
_ALL = "All stages"


def show(current: work.Work) -> None:
    sites = engine.edit.names(current.latest, "site")
    systems = current.latest.table("systems").dropna(subset="system").drop_duplicates("system")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        view = pick("Show", ["Lines", "Speeds"], "equipment_view", widget=st.segmented_control, required=True)
        site = pick("Site", sites, "site") if len(sites) > 1 else None
        if site:  # a system that stands nowhere shows at every site, until it is placed
            systems = systems[(systems["site"] == site) | ~systems["site"].isin(sites)]
        if view == "Speeds":
            kinds = [kind for kind in ("papermaking", "pulping", "utility") if kind in set(systems["kind"])]
            kind = pick("Stage", kinds, "speed_stage", format_func=_STAGES.__getitem__)
        else:
            kinds = [_ALL, *(kind for kind in SYSTEM_KINDS if kind in set(systems["kind"]))]
            kind = pick("Stage", kinds, "stage", format_func=lambda kind: _STAGES.get(kind, kind))
            _new_line(current, site)
            with st.popover("Discount rate and budget", icon=":material/account_balance:"):
                setting("discount_rate")
                setting("capital_budget")
    if view == "Speeds":
        _speeds(current, kind, list(systems["system"]))
    elif systems.empty:
        st.info("No systems are listed, so every stage counts as in place and unlimited. Add the first line.")
    else:
        _lines(current, systems if kind == _ALL else systems[systems["kind"] == kind])


def _lines(current: work.Work, systems: pd.DataFrame) -> None:
    st.caption("A line holds one system at a time: the plan keeps what stands, takes an alternative, or closes it.")
    lines = systems["line"].fillna("").map(lambda name: "".join(name.casefold().split()))
    for _, rivals in systems.groupby([systems["kind"].fillna(""), lines], sort=False):
        rows = rivals.astype(object).where(rivals.notna(), None).to_dict("records")
        with st.container(border=True):
            _line(current, sorted(rows, key=lambda row: row["existing"] != "yes"))


def _line(current: work.Work, rows: list[Row]) -> None:
    first, names = rows[0], [row["system"] for row in rows]
    stage = _STAGES.get(first["kind"], "No stage")
    title = f"**{md(first['line'])}** :gray[· {stage}]" if first["line"] else f"**{stage}**"
    key = f"line:{first['site']}:{first['kind']}:{(first['line'] or '').casefold()}"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(title, width="stretch")
        if len(rows) > 1 and (not first["line"] or rows[1]["existing"] == "yes"):
            # A priced alternative to a machine that stands is meant as its rival.
            apart = [row["system"] for row in rows[1:] if row["existing"] == "yes" or not row["capital_cost"]]
            if apart:
                st.button(
                    "Put on separate lines",
                    key=f"{key}:apart",
                    help=md(f"Lets {listed(apart)} run beside {names[0]}, and not instead of it."),
                    on_click=work.change,
                    args=("separating lines", lambda pack: engine.edit.separate_lines(pack, apart), True),
                )
        label, suggestion = f"Name (it starts as a copy of {names[0]})", f"{names[0]} rebuilt"
        ask_name("Add an alternative", "add", f"{key}:add", lambda new: _copy(names[0], new), suggestion, md(label))
        with st.container(width="content"):
            opened = st.session_state.get("line_open") in names
            st.button(
                "Done" if opened else "Edit",
                key=f"{key}:edit",
                icon=":material/check:" if opened else ":material/edit:",
                on_click=_open,
                args=(None if opened else names[0],),
            )
    if not opened:
        summary = pd.DataFrame([_summary(current, row) for row in rows])
        show_table(summary.loc[:, (summary != "").any()], current.currency)
    for row in rows:
        if opened:
            with st.container(border=True):
                _system(current, row)
        show_own_problems(("systems", "system_equipment"), system=row["system"])


def _open(system: str | None) -> None:
    st.session_state["line_open"] = system


def _summary(current: work.Work, row: Row) -> dict[str, str]:
    def cost(column: str) -> str:
        return money(row[column], current.currency, short=True) if isinstance(row[column], float) else row[column] or ""

    def size(capacity: object) -> str:
        return f"{capacity:,.12g}" if isinstance(capacity, float) else str(capacity)

    pieces = current.pack.table("system_equipment").dropna(subset=["equipment", "capacity"])
    parts = [f"{p.equipment}: {size(p.capacity)}" for p in pieces[pieces["system"] == row["system"]].itertuples()]
    parts += [f"Capacity: {size(row['capacity'])}"] if row["capacity"] is not None else []
    parts += [f"{size(row['max_chip_grades'])} chip grades"] if row["max_chip_grades"] is not None else []
    status = {"required": ", must run", "off": ", can't run"}.get(row["status"], "")
    return {
        "system": row["system"],
        "today": ("Stands" if row["existing"] == "yes" else "Option") + status,
        "to_build": cost("capital_cost"),
        "to_run_a_year": cost("fixed_cost"),
        "to_idle_a_year": cost("idle_cost"),
        "to_close": cost("closure_cost"),
        "equipment": "; ".join(parts),
    }


def _system(current: work.Work, row: Row) -> None:
    name = row["system"]
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{md(name)}**", width="stretch")
        actions("system", name, can_copy=False)
    fields = {"existing": "Stands today", "status": "Status", "line": "Line"}
    fields |= {"site": "Site"} if engine.edit.names(current.latest, "site") else {}
    fields |= {"capacity": "Capacity a year"} if row["kind"] in ("chipping", "converting") else {}
    fields |= {"max_chip_grades": "Most chip grades"} if row["kind"] == "chip_handling" else {}
    costs = {
        "capital_cost": f"Capital, {current.currency}",
        "life_years": "Life, years",
        "fixed_cost": f"Fixed cost, {current.currency} a year",
        "idle_cost": f"Idle cost, {current.currency} a year",
        "closure_cost": f"Closure cost, {current.currency}",
    }
    for group in (fields, costs):
        for (column, label), place in zip(group.items(), st.columns(5)):
            with place:
                field("systems", row, column, label)
    if row["kind"] in RECIPE_STAGES:
        st.markdown("**Equipment**, and what each piece can do in a year")
        grid("system_equipment", {"system": name}, widths={"equipment": 300, "capacity": 120})


def _copy(old: str, new: str) -> None:
    if work.attempt(f"adding {new}", lambda pack: engine.edit.copy(pack, "system", old, new)):
        _open(old)


def _new_line(current: work.Work, site: str | None) -> None:
    key = f"new_line:{len(current.pack.row_numbers('systems'))}"

    def add() -> None:
        name, kind, stands = (st.session_state[f"{key}:{part}"] for part in ("name", "kind", "stands"))
        name = " ".join(name.split())

        def edit(pack: engine.Pack) -> engine.Pack:
            cells = {"system": name, "kind": kind, "site": site, "existing": "yes" if stands else "no"}
            added = engine.edit.put_row(pack, "systems", **cells)
            if not name or len(added.row_numbers("systems")) == len(pack.row_numbers("systems")):
                raise engine.PackError(f"the system '{name}' is there already" if name else "type a name")
            return engine.edit.separate_lines(added, [name])

        _open(name)
        if work.attempt(f"adding {name}", edit, upgrade=True):
            select("stage", kind)

    with st.popover("Add a line", icon=":material/add:", key=key), st.form(f"{key}:form", border=False, width=340):
        st.text_input("Name", placeholder="PM2", key=f"{key}:name")
        st.selectbox("Stage", _STAGES, SYSTEM_KINDS.index("papermaking"), _STAGES.__getitem__, key=f"{key}:kind")
        st.checkbox("It stands today", True, key=f"{key}:stands")
        st.caption("Once a stage has a line, its recipes run only on the systems that have their equipment.")
        st.form_submit_button("Add the line", type="primary", on_click=add)


def _speeds(current: work.Work, kind: str | None, systems: list[str]) -> None:
    speeds = engine.edit.speeds(current.latest, kind or "papermaking")
    speeds = speeds[[name for name in speeds.columns if name in systems]]
    if speeds.empty:
        st.info("Speeds need a line that makes pulp, paper or energy, and a recipe for it.")
        return
    labels = speeds.index.to_frame(index=False)

    def edit(pack: engine.Pack, typed: Typed) -> engine.Pack:
        for row, cells in typed.items():
            for system, text in cells.items():
                pack = engine.edit.set_speed(pack, labels["recipe"][row], system, text)
        return pack

    st.caption("How fast each recipe runs on each system. Blank: it can't run there. Paste from Excel with Ctrl+V.")
    left = pd.DataFrame({"Recipe": labels["recipe"], "Speed in": labels["unit"].replace("", "× the usual")})

    def assumed(row: int, system: str) -> bool:
        return marks.is_assumed(
            current.pack, "recipe_systems", {"recipe": labels["recipe"][row], "system": system}, "speed"
        )

    matrix(f"speeds:{kind}", left, speeds, "an edit to speeds", edit, assumed)
    if (labels["unit"] == "").any():
        st.caption(
            "“× the usual” is not tonnes an hour, since that recipe's equipment isn't counted in hours: at 1.1, the "
            "same capacity makes 10 % more. For tonnes an hour, give each machine the equipment “Machine hours” with "
            "its hours in a year, and each recipe a usage of 1 of it."
        )
    show_own_problems(("recipe_systems",))
