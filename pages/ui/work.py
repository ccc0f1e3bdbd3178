"""The pack that this tab works on. The address holds its key, so a refresh finds it again; every edit is saved."""

import os
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple
from urllib.parse import urlsplit

import streamlit as st

import engine
from engine.pack.formats import LATEST
from pages.ui.text import sentence

LOOPBACK = ("127.0.0.1", "localhost", "::1")


Edit = Callable[[engine.Pack], engine.Pack]


class Waiting(NamedTuple):
    """An edit that needs the latest format, held until the user agrees to what the upgrade would rename."""

    label: str
    edit: Edit
    clashes: list[engine.Problem]


@dataclass
class Work:
    pack: engine.Pack
    sample: str | None = None
    study: engine.Study | None = None
    scenario: str | None = None
    unsaved: bool = False
    waiting: Waiting | None = None
    cancelled: int = 0
    """How many waiting edits were called off. Fields have it in their keys, so as to forget what was typed."""
    _upgraded: tuple[engine.Pack, engine.Pack] | None = field(default=None, repr=False)
    _checked: tuple[engine.Pack, list[engine.Problem]] | None = field(default=None, repr=False)

    @property
    def name(self) -> str:
        return self.pack.setting("name") or "Unnamed mill"

    @property
    def currency(self) -> str:
        return str(self.pack.setting("currency"))

    @property
    def link(self) -> dict[str, str]:
        keys = {"study": self.study and self.study.id, "sample": self.sample, "scenario": self.scenario}
        return {name: value for name, value in keys.items() if value}

    @property
    def latest(self) -> engine.Pack:
        """The pack as it would be in the latest format, for showing what can be added."""
        if not self._upgraded or self._upgraded[0] is not self.pack:
            self._upgraded = self.pack, engine.edit.upgrade(self.pack, rename=True)
        return self._upgraded[1]

    @property
    def problems(self) -> list[engine.Problem]:
        if not self._checked or self._checked[0] is not self.pack:
            self._checked = self.pack, engine.check(self.pack)
        return self._checked[1]

    @property
    def errors(self) -> list[engine.Problem]:
        return [problem for problem in self.problems if problem.severity == "error"]

    def hold(self, study: engine.Study) -> None:
        self.pack, self.study, self.sample, self.unsaved = study.pack, study, None, False


@st.cache_resource(show_spinner=False)
def samples() -> dict[str, engine.Pack]:
    """The app opens on the first."""
    paths = engine.samples()
    return {name: engine.read_pack(paths[name]) for name in sorted(paths, key=lambda name: name != "coastal_mill")}


def is_shared() -> bool:
    """Whether others may be visiting. Any sign of it counts, since being wrong would show them every study."""
    headers = st.context.headers
    return (
        os.environ.get("FIBREPLAN_SHARED", "") not in ("", "0")
        or st.get_option("server.address") not in LOOPBACK
        or urlsplit(f"//{headers.get('Host', 'localhost')}").hostname not in LOOPBACK
        or any(name in headers for name in ("Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Real-Ip"))
    )


def notify(message: str, kind: str = "warning") -> None:
    """Leave a message for the top of the page; callbacks can't draw."""
    st.session_state.setdefault("notices", []).append((kind, sentence(message)))


def current() -> Work:
    if "work" not in st.session_state:
        open_work(st.query_params.get("study"), st.query_params.get("sample"))
        st.session_state["work"].scenario = st.query_params.get("scenario")
    work: Work = st.session_state["work"]
    return work


def open_work(study: str | None = None, sample: str | None = None) -> None:
    sample = sample if sample in samples() else next(iter(samples()))
    work = st.session_state["work"] = Work(samples()[sample], sample)
    if study:
        try:
            work.hold(engine.Store().open(study))
        except engine.StoreError as error:
            notify(f"{error}. Here is a sample instead.")


def follow_other_tabs() -> None:
    work = current()
    if work.study and not work.unsaved:
        try:
            if engine.Store().revision(work.study.id) not in (work.study.revision, None):
                work.hold(engine.Store().open(work.study.id))
                notify("this study was changed in another tab, and is shown as it is now.", "info")
        except engine.StoreError as error:
            notify(str(error), "error")


def start_study(pack: engine.Pack) -> None:
    st.session_state["work"] = Work(pack)
    _save(pack, "")


def format_of(pack: engine.Pack) -> int:
    return LATEST if pack.setting("format") >= LATEST else 1


def clashes(pack: engine.Pack) -> list[engine.Problem]:
    """What of the user's own an upgrade would rename."""
    try:
        engine.edit.upgrade(pack)
    except engine.PackError as error:
        return error.problems
    return []


def change(label: str, edit: Edit, upgrade: bool = False) -> None:
    """Make an edit and save it. A refused edit leaves a message, and the work as it was.

    With `upgrade` the edit needs the latest format, and waits for an answer if that would rename anything.
    """
    attempt(label, edit, upgrade)


def attempt(label: str, edit: Edit, upgrade: bool = False) -> bool:
    """As `change`, and says whether the edit was made."""
    work = current()
    try:
        pack = edit(work.latest if upgrade else work.pack)
    except engine.PackError as error:
        notify(f"Nothing was changed: {error}.")
        return False
    if upgrade and (found := clashes(work.pack)):
        work.waiting = Waiting(label, edit, found)
        return False
    if pack is not work.pack:
        _save(pack, label)
    return True


def answer(agreed: bool) -> None:
    """Make the waiting edit, or call it off."""
    work = current()
    waiting, work.waiting = work.waiting, None
    if waiting and agreed:
        change(waiting.label, lambda _: waiting.edit(work.latest))
    else:
        work.cancelled += 1


def _named(pack: engine.Pack, suffix: str) -> engine.Pack:
    return engine.edit.put_row(pack, "settings", setting="name", value=f"{pack.setting('name')} ({suffix})")


def _save(pack: engine.Pack, label: str) -> None:
    work, store = current(), engine.Store()
    try:
        if work.sample:
            rename = pack.setting("name") == work.pack.setting("name")
            work.hold(store.create(_named(work.pack, "my copy")))
            pack = _named(pack, "my copy") if rename else pack
            st.session_state["toast"] = "Samples stay as they are, so your changes are saved in a copy."
        work.hold(store.save(work.study, pack, label) if work.study else store.create(pack))
    except engine.StoreError as error:
        if error.conflict:
            work.study = None
            _save(_named(pack, "from another tab"), label)
            notify(
                f"this study was changed in another tab meanwhile. To lose neither, your version is now '{work.name}'."
            )
        else:
            work.pack, work.sample, work.unsaved = pack, None, True
            notify(f"your change is not saved: {error}. Download the pack to keep it.", "error")


def step(move: Callable[[engine.Store, engine.Study], engine.Study]) -> None:
    """Undo or redo."""
    work = current()
    try:
        if work.study:
            work.hold(move(engine.Store(), work.study))
    except engine.StoreError as error:
        notify(f"Nothing was changed: {error}.")
