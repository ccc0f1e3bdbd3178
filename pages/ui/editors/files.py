"""Bringing files in, taking the pack out, and the study's own settings."""

import streamlit as st

import engine
from engine.files.csv_files import CODE_PAGES
from engine.files.sources import MAX_ROWS, MAX_UNPACKED_MB, MAX_UPLOAD_MB
from engine.pack.formats import LATEST
from engine.pack.schema import SCHEMA
from engine.wording.words import counted, file_name, listed, plain
from pages.ui import studies, work
from pages.ui.editors import marks, model_export, upgrading
from pages.ui.editors.controls import select, setting
from pages.ui.importing import section as importing
from pages.ui.tables import EXCEL, remembered, show_problems, show_table
from pages.ui.text import bullets, md

_TEMPLATE = "Fibreplan template"
_MARKS = {"point": "Decimal point: 1,234 is over a thousand", "comma": "Decimal comma: 1,234 is a little over one"}


@st.cache_resource(max_entries=8, show_spinner=False, hash_funcs={engine.Pack: lambda pack: pack.fingerprint})
def _written(pack: engine.Pack, format: str, spare_sheets: bool) -> bytes:
    return engine.write_pack(pack, "zip" if format == "zip" else "xlsx", spare_sheets=spare_sheets)


def show(current: work.Work) -> None:
    st.subheader("Bring your own mill", anchor=False)
    with st.container(horizontal=True, vertical_alignment="center"):
        if st.button("New mill", type="primary", icon=":material/factory:"):
            st.switch_page("pages/new_mill.py", query_params=current.link)
        st.write("Answer a few questions, and get a working model to put your own figures in.")
    st.write("Or upload your tables, or fill in a template first. You see what would change before anything does.")
    key = f"upload:{st.session_state.get('uploads', 0)}"
    files = st.file_uploader(
        "CSV files, a zip of them, or an Excel workbook",
        accept_multiple_files=True,
        key=key,
        help=f"Up to {MAX_UPLOAD_MB} MB, {MAX_UNPACKED_MB} MB unpacked, and {MAX_ROWS:,} rows.",
    )
    if files:
        with st.container(border=True):
            _preview(current, files, key)
    with st.container(horizontal=True):
        if len(marks.assumed(current.pack)):
            _download("Template of this mill", current.pack, "xlsx", f"{current.name} template", spare_sheets=False)
        _download("Blank template", engine.edit.upgrade(engine.Pack()), "xlsx", _TEMPLATE)
        st.button("Start an empty study", icon=":material/add:", on_click=_start_empty)

    st.subheader("This study", anchor=False)
    for name, column in zip(("name", "currency", "overhead_cost", "equal_sales"), st.columns([3, 1, 2, 1])):
        with column:
            setting(name)
    if _has_capital(current.pack):
        for name, column in zip(("discount_rate", "capital_budget"), st.columns([2, 2, 3])):
            with column:
                setting(name)
    setting("description")
    with st.container(horizontal=True):
        _download("Download as Excel workbook", current.pack, "xlsx", current.name)
        _download("Download as zip of CSV files", current.pack, "zip", current.name)
        studies.delete_button(current)
    model_export.show(current)


def _has_capital(pack: engine.Pack) -> bool:
    if work.format_of(pack) == 1:
        return False
    stated = pack.table("settings")["setting"].isin(["discount_rate", "capital_budget"]).any()
    return bool(stated or pack.row_numbers("periods") or pack.table("systems")["capital_cost"].notna().any())


def _download(label: str, pack: engine.Pack, format: str, name: str, spare_sheets: bool = True) -> None:
    data, mime = _written(pack, format, spare_sheets), EXCEL if format == "xlsx" else "application/zip"
    st.download_button(label, data, f"{file_name(name)}.{format}", mime, icon=":material/download:", on_click="ignore")


def _start_empty() -> None:
    work.start_study(
        engine.edit.put_row(engine.edit.upgrade(engine.Pack()), "settings", setting="name", value="My mill")
    )
    select("section", "Tables")
    select("table", "products")


def _read(files: list, key: str, format: int = 1) -> tuple[engine.Pack, list[engine.Problem]]:
    """`format` is for files that state none."""
    decimal, encoding = st.session_state.get(f"{key}:decimal"), st.session_state.get(f"{key}:encoding")
    identity, read = ([file.file_id for file in files], decimal, encoding), st.session_state.setdefault("read", {})
    if read.get(format, [None])[0] != identity:
        if len({file.name for file in files}) < len(files):
            raise engine.PackError("two of the files have one name; remove one")
        contents = {file.name: file.getvalue() for file in files}
        upload = engine.read_pack(contents, decimal=decimal, encoding=encoding, format=format)
        read[format] = identity, upload, engine.check(upload)
    return read[format][1:]


def _as_new_study(upload: engine.Pack) -> engine.Pack:
    """In the latest format, unless that has a use for some of its names: Problems then asks what they mean."""
    return upload if work.clashes(upload) else engine.edit.upgrade(upload)


def _ask(key: str, problems: list[engine.Problem]) -> bool:
    """Ask what the files leave open. False until the numbers can be read."""
    decimal, encoding = (next((p for p in problems if flag in p.message), None) for flag in ("--decimal", "--encoding"))
    if decimal or st.session_state.get(f"{key}:decimal"):
        if decimal:
            st.warning(
                md(f"'{decimal.value}' ({decimal.place}) can be read in two ways, and nothing else shows which.")
            )
        st.radio("How do these files write numbers?", _MARKS, None, _MARKS.__getitem__, key=f"{key}:decimal")
    if encoding or st.session_state.get(f"{key}:encoding"):
        st.selectbox(
            "If accented letters look wrong, choose the files' encoding",
            CODE_PAGES,
            None,
            CODE_PAGES.__getitem__,
            key=f"{key}:encoding",
            placeholder="As detected",
            width=420,
        )
    return decimal is None or decimal.severity == "warning"


def _preview(current: work.Work, files: list, key: str) -> None:
    try:
        upload, problems = _read(files, key)
        part, part_problems = _read(files, key, work.format_of(current.pack))
    except engine.PackError as error:
        st.error("These files can't be read. Your work is as it was.")
        show_problems(error.problems)
        _ask(key, error.problems)
        return
    known = (set(upload.tables) | set(part.tables) - {"settings"}) & set(SCHEMA)
    questions = st.container()
    partial = bool(known) and not {"products", "demand"} <= known
    if not known:
        st.warning(
            "No sheet or file here is named after a table of Fibreplan's, so none of it would count in a plan. "
            "Import reads sheets in your own layout into this study."
        )
        importing.offer(files)
    ways = {"new": "Start a new study", "merge": md(f"Replace just these tables in '{current.name}'")}
    way = st.radio(
        "What to do with them", ways, int(partial), ways.__getitem__, key=f"{key}:{partial}", horizontal=True
    )
    with questions:
        ready = _ask(key, part_problems if way == "merge" else problems)
    if way == "merge":
        merged = engine.edit.merge(current.pack, part)
        if work.format_of(part) > work.format_of(current.pack) and (clashes := work.clashes(current.pack)):
            st.warning(f"These files are in format {LATEST}, so accepting them upgrades the study, and renames:")
            bullets(upgrading.renamings(clashes))
        problems, changes = engine.check(merged), engine.edit.differences(current.pack, merged)
        counts = changes.drop_duplicates(["table", "row"])["change"].value_counts()
        summary = listed(f"{counted(count, 'row')} {change}" for change, count in counts.items()) or "nothing differs"
        tables = [name for name in part.tables if name != "settings" or name in upload.tables]
        st.write(md(f"In {listed(map(plain, tables))}: {summary}."))
        if len(changes):
            show_table(changes, current.currency)
    else:
        sizes = {name: len(upload.row_numbers(name)) for name in upload.tables}
        found = (f"{plain(name)} ({counted(size, 'row')})" for name, size in sizes.items() if size)
        st.write(md(f"Found {listed(found, 30) or 'no rows'}."))
        if (upgraded := _as_new_study(upload)) is not upload:
            upload, problems = upgraded, remembered("upload", upload, None, lambda: engine.check(upgraded))
    if problems:
        show_problems(problems)
    faulty = any(problem.severity == "error" for problem in problems)

    def accept() -> None:
        st.session_state["uploads"] = st.session_state.get("uploads", 0) + 1
        del st.session_state["read"]
        if way == "merge":
            work.change("the upload", lambda pack: engine.edit.merge(pack, part))
        else:
            stem = files[0].name.rpartition(".")[0]
            name = upload.setting("name") or (stem if len(files) == 1 and _TEMPLATE not in stem else "My mill")
            work.start_study(engine.edit.put_row(upload, "settings", setting="name", value=name))
        if faulty:
            select("section", "Problems")
        st.session_state["to_plan"] = not faulty

    label = "Accept, and mend the errors here" if faulty else "Accept and solve"
    st.button(label, type="primary", disabled=not ready, on_click=accept)
