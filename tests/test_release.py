"""What was released keeps working. Each commit wrote its own folder under tests/release: never edit those."""

import json
import shutil
from functools import cache
from pathlib import Path

import pytest

import engine
from tests.release import surface

RELEASES = {
    path.parent: json.loads(path.read_text("utf-8")) for path in Path(__file__).parent.glob("release/*/surface.json")
}


def each(part):
    cases = [
        pytest.param(folder, name, value, id=f"{folder.name}-{name}")
        for folder, frozen in RELEASES.items()
        for name, value in frozen[part].items()
    ]
    return pytest.mark.parametrize(("folder", "name", "released"), cases)


def breaks(released, current):
    """How a call that fitted the released parameters could now fail, or mean something else."""
    now = {name: (place, kind, default) for place, (name, kind, default) in enumerate(current)}
    for place, (name, kind, default) in enumerate(released):
        if name not in now:
            yield f"{name} has gone"
        elif now[name][1] != kind or (kind.startswith("POSITIONAL") and now[name][0] != place):
            yield f"{name} has moved"
        elif default is not None and now[name][2] != default:
            yield f"{name} has another default"
    for name, kind, default in current:
        if default is None and not kind.startswith("VAR") and name not in [old for old, *_ in released]:
            yield f"{name} is new, and has no default"


@pytest.mark.parametrize(
    ("new", "fault"),
    [
        (lambda pack, gap=0.1, *, more=None: 0, None),
        (lambda pack: 0, "gap has gone"),
        (lambda pack, more=None, gap=0.1: 0, "gap has moved"),
        (lambda pack, gap=0.2: 0, "gap has another default"),
        (lambda pack, gap=0.1, *, more: 0, "more is new, and has no default"),
    ],
)
def test_a_broken_call_is_noticed(new, fault):
    assert next(breaks(surface.parameters(lambda pack, gap=0.1: 0), surface.parameters(new)), None) == fault


def test_the_first_release_is_frozen():
    assert "99a1997" in [folder.name for folder in RELEASES]


@each("names")
def test_public_names_take_the_same_arguments(folder, name, released, names=cache(surface.names)):  # noqa: B008
    assert name in names()
    assert list(breaks(released or [], names()[name] or [])) == []


@each("flags")
def test_commands_take_the_same_flags(folder, name, released):
    assert set(released) <= set(surface.flags(name))


@each("json_keys")
def test_commands_print_the_same_keys(folder, name, released):
    assert set(released) - set(surface.json_keys(name, folder)) == set()


@each("results")
def test_packs_keep_their_fingerprints_and_profits(folder, name, released):
    current = surface.results(engine.read_pack(folder / "packs" / name))
    assert current == {
        scenario: {"fingerprint": result["fingerprint"], "profit": pytest.approx(result["profit"], rel=1e-8)}
        for scenario, result in released.items()
    }


@pytest.mark.parametrize(
    "path",
    [path for folder in RELEASES for path in (*folder.glob("*.xlsx"), *folder.glob("*.zip"))],
    ids=lambda p: p.name,
)
def test_exports_open_whole(path):
    released, pack = RELEASES[path.parent]["results"][path.stem][""], engine.read_pack(path)
    assert pack.fingerprint == released["fingerprint"]
    assert engine.solve(pack, gap=1e-9).profit == pytest.approx(released["profit"], rel=1e-8)


@each("studies")
def test_saved_work_opens_with_its_history(folder, name, released, tmp_path):
    shutil.copy(folder / "studies.sqlite", tmp_path)
    store = engine.Store(tmp_path)
    study = store.open(name)
    assert (study.pack.fingerprint, study.undo, study.redo) == (released[1], "currency", "demand")
    first = store.undo(study)
    last = store.redo(store.redo(first))
    assert [first.pack.fingerprint, last.pack.fingerprint] == [released[0], released[2]]
    assert engine.solve(first.pack).status == "optimal"
    assert store.open(store.save(last, first.pack).id).pack == first.pack
