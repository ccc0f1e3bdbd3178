import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from pathlib import Path

import pytest

from engine import Store, StoreError, edit
from tests import packs

FIRST = packs.pack()
SECOND = edit.rename(FIRST, "product", "Chips", "Wood")
HERE = Path(__file__).parent


def run_sql(folder, script):
    with closing(sqlite3.connect(folder / "studies.sqlite")) as db:
        db.executescript(script)


def test_history_survives_reopening(tmp_path):
    store = Store(tmp_path)
    id = store.save(store.create(FIRST), SECOND, "rename").id
    study = Store(tmp_path).open(id)
    assert (study.pack, study.undo, study.redo) == (SECOND, "rename", None)
    study = store.undo(study)
    assert (study.pack, study.undo, study.redo) == (FIRST, None, "rename")
    assert store.undo(study) == study
    study = store.redo(study)
    assert study.pack == SECOND
    study = store.save(store.undo(study), packs.pack(purchases=None))
    assert study.redo is None
    assert store.undo(study).pack == FIRST


def test_a_stale_save_changes_nothing(tmp_path):
    store = Store(tmp_path)
    stale = store.create(FIRST)
    saved = store.save(stale, SECOND)
    with pytest.raises(StoreError) as caught:
        store.save(stale, FIRST)
    assert caught.value.conflict
    assert store.open(stale.id) == saved


def test_threads(tmp_path):
    store = Store(tmp_path)

    def save(study):
        with suppress(StoreError):
            return store.save(study, SECOND)

    with ThreadPoolExecutor(6) as pool:
        studies = list(pool.map(store.create, [FIRST] * 6))
        assert sum(map(bool, pool.map(save, studies[:1] * 6))) == 1
    assert len({study.id[:6] for study in studies}) == 6
    assert all(len(study.id) * 6 >= 128 for study in studies)  # bits, in base 64


def test_a_killed_writer_leaves_a_whole_study(tmp_path):
    id = Store(tmp_path).create(FIRST).id
    script = """
import sys
from tests.test_store import FIRST, SECOND, Store
store = Store(sys.argv[1])
study = store.open(sys.argv[2])
while True:
    study = store.save(study, SECOND if study.pack == FIRST else FIRST)
    print(flush=True)
"""
    with subprocess.Popen(
        [sys.executable, "-c", script, tmp_path, id], cwd=HERE.parent, stdout=subprocess.PIPE
    ) as child:
        for _ in range(10):
            child.stdout.readline()
        child.kill()
    study = Store(tmp_path).open(id)
    assert study.revision > 10
    assert study.pack == (FIRST if study.revision % 2 else SECOND)
    Store(tmp_path).save(study, FIRST)


def test_a_newer_format_is_refused_untouched(tmp_path):
    run_sql(tmp_path, "PRAGMA user_version = 99")
    before = (tmp_path / "studies.sqlite").read_bytes()
    with pytest.raises(StoreError, match="newer"):
        Store(tmp_path).create(FIRST)
    assert (tmp_path / "studies.sqlite").read_bytes() == before


@pytest.mark.parametrize(
    "damage", [None, "DELETE FROM contents", "UPDATE contents SET json = x'00'", "UPDATE steps SET notes = '{'"]
)
def test_damage_is_a_store_error(tmp_path, damage):
    id = Store(tmp_path).create(FIRST).id
    if damage:
        run_sql(tmp_path, damage)
    else:
        (tmp_path / "studies.sqlite").write_bytes(b"junk" * 999)
    with pytest.raises(StoreError):
        Store(tmp_path).open(id)


def test_format_1_still_opens(tmp_path):
    run_sql(tmp_path, (HERE / "saved" / "format-1.sql").read_text())
    store = Store(tmp_path)
    study = store.open(store.studies()[0][0])
    assert (study.pack, study.undo) == (SECOND, "rename")
    assert store.undo(study).pack == FIRST
