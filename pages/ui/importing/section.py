"""Upload a workbook as it is, look at how it was read, and apply it."""

import streamlit as st

import engine
from engine.files.csv_files import CODE_PAGES
from engine.plan.headings import presentable
from engine.wording.words import counted, listed
from pages.ui import work
from pages.ui.editors.controls import select
from pages.ui.importing import blocks, questions
from pages.ui.importing.state import correct, correcting
from pages.ui.tables import chart, is_dark, show_problems
from pages.ui.text import md, sentence


def offer(files: list) -> None:
    """For an upload that holds no table of the format."""

    def hand_over() -> None:
        _hold({file.name: file.getvalue() for file in files})
        select("section", "Import")

    st.button("Import these sheets as they are", type="primary", on_click=hand_over)


def show(current: work.Work) -> None:
    if files := st.session_state.get("import:files"):
        _prepare(current, files)
        return
    pack, summary = st.session_state.get("import:done", (None, ""))
    if pack == current.pack:
        _done(current, summary)
    st.subheader("Import your own sheets", anchor=False)
    if "import_mapping" in current.pack.tables and current.pack.row_numbers("import_mapping"):
        st.write("This study remembers how your workbook is read. Upload the new one to see what has changed.")
    else:
        st.write("Upload a workbook as you keep it. You see how each block is read before anything changes.")
    key = f"import:upload:{st.session_state.get('import:round', 0)}"
    st.file_uploader("A workbook, or CSV files", accept_multiple_files=True, key=key, on_change=_take, args=(key,))


def _take(key: str) -> None:
    files = st.session_state[key]
    if len({file.name for file in files}) < len(files):
        work.notify("two of the files have one name; remove one.")
    else:
        _hold({file.name: file.getvalue() for file in files})


def _hold(files: dict[str, bytes]) -> None:
    st.session_state["import:files"] = files
    st.session_state["import:round"] = st.session_state.get("import:round", 0) + 1
    st.session_state.pop("import", None)


def _done(current: work.Work, summary: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.success(md(f"Imported: {summary}. The mapping is saved with the study."))
        if current.errors:
            st.button("Mend the errors", type="primary", on_click=select, args=("section", "Problems"))
        else:
            st.button("See the plan", type="primary", on_click=lambda: st.session_state.update(to_plan=True))
    chart(engine.charts.routes_chart(current.pack, dark=is_dark()), "imported_routes")


def _draft(current: work.Work, files: dict[str, bytes]) -> engine.Import:
    """It is read anew for another study, and follows edits of this one."""
    study = current.study.id if current.study else current.sample
    encoding = st.session_state.get("import:encoding")
    if "import" not in st.session_state or st.session_state.get("import:for") != (study, encoding):
        st.session_state["import"] = engine.import_sheets(current.latest, files, encoding=encoding)
        st.session_state["import:for"] = study, encoding
    draft: engine.Import = st.session_state["import"].onto(current.latest)
    st.session_state["import"] = draft
    return draft


def _prepare(current: work.Work, files: dict[str, bytes]) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(md(listed(files, 3)), anchor=False, width="content")
        st.button("Choose another file", type="tertiary", icon=":material/close:", on_click=_hold, args=({},))
    try:
        draft = _draft(current, files)
    except engine.PackError as error:
        st.error("This can't be imported. Your work is as it was.")
        show_problems(error.problems)
        st.session_state.pop("import:encoding", None)
        return
    if st.session_state.get("import:encoding") or any("--encoding" in each.message for each in draft.findings):
        label = "If accented letters look wrong, choose the files' encoding"
        st.selectbox(label, CODE_PAGES, None, CODE_PAGES.__getitem__, key="import:encoding", width=420)
    if draft.remembered:
        _outcome(draft)
    st.markdown("#### How it was read, by the saved mapping" if draft.remembered else "#### Check how it was read")
    blocks.overview(draft)
    blocks.editor(draft)
    questions.settled_questions(draft)
    if not draft.remembered:
        _outcome(draft)


def _outcome(draft: engine.Import) -> None:
    with st.container():
        st.markdown("#### What would change" if draft.ready else "#### To settle first")
        questions.open_questions(draft)
        if draft.findings:
            show_problems(draft.findings)
        if draft.missing:
            st.button(
                md(f"Go on without {listed(draft.missing, 3)}"),
                help="The figures that came from there stay as they are.",
                on_click=correct,
                args=(engine.Import.forget_missing,),
            )
        if draft.ready:
            _changes(draft)
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button("Apply the import", type="primary", disabled=not draft.ready, on_click=_apply)
            if draft.ready:
                st.write(md(f"{sentence(draft.summary)}. Rows that the workbook doesn't cover stay as they are."))


def _changes(draft: engine.Import) -> None:
    if leaving := draft.leaving:
        st.multiselect(
            "These rows have left the workbook, and will be removed. Take one off the list to keep it.",
            list(leaving),
            [row for row, goes in leaving.items() if goes],
            format_func=lambda row: row.words,
            placeholder="All are kept",
            **correcting("leaving", lambda old, going: old.keep(set(leaving) - set(going))),
        )
    if len(draft.changes):
        height = 33 * min(len(draft.changes), 9) + 38
        widths = {"Table": 120, "Row": 220, "Change": 75, "Column": 110}
        if not draft.changes["change"].eq("removed").any():
            widths |= {"Before": 80, "After": 370}
        config = {name: st.column_config.TextColumn(width=width) for name, width in widths.items()}
        shown = presentable(draft.changes, "")
        st.dataframe(shown, hide_index=True, column_config=config, placeholder="", height=height)
    if draft.consequences:
        st.warning(f"After this import the study would have {counted(len(draft.consequences), 'new error')} to mend.")
        show_problems(draft.consequences)


def _apply() -> None:
    draft: engine.Import = st.session_state["import"]
    if work.attempt("the import", lambda pack: draft.onto(pack).pack, upgrade=True):
        st.session_state["import:done"] = work.current().pack, draft.summary
        _hold({})
