"""What a program written against Fibreplan can see, as plain data.

To freeze a release, run this on it: python -m tests.release.surface tests/release/COMMIT
The folder must hold copies of its samples under `packs`.
"""

import inspect
import json
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import fields, is_dataclass
from pathlib import Path

import engine

ROOT = Path(engine.__file__).resolve().parent.parent
CALLS = {
    "solve": ["coastal_mill"],
    "check": ["own_names"],
    "export": ["starter", "{scratch}/model.mps"],
    "explain": ["paper_mill"],
    "compare": ["starter", "base", "Pulp price falls"],
    "study": ["starter"],
    "sweep": ["starter", "sorting_premium=0:80:2"],
    "tornado": ["starter"],
    "why-not": ["coastal_mill", "system", "Expanded chip yard"],
    "next-best": ["starter"],
    "report": ["starter", "{scratch}/report.xlsx"],
    "hedge": ["coastal_mill", "--draws", "2", "--fresh-draws", "2"],
    "stress": ["coastal_mill", "--draws", "4"],
}


def parameters(function):
    return [
        [name, parameter.kind.name, None if parameter.default is parameter.empty else repr(parameter.default)]
        for name, parameter in inspect.signature(function).parameters.items()
        if not name.startswith("_")
    ]


def names():
    """The parameters of each public function, class and method; None for any other public attribute."""
    found = {}
    for module in (engine, engine.analysis, engine.charts, engine.edit):
        for name in module.__all__:
            thing, path = getattr(module, name), f"{module.__name__}.{name}"
            found[path] = parameters(thing) if callable(thing) else None
            if inspect.isclass(thing):
                found |= {f"{path}.{field.name}": None for field in (fields(thing) if is_dataclass(thing) else ())}
                for member, value in vars(thing).items():
                    found[f"{path}.{member}"] = parameters(value) if inspect.isfunction(value) else None
    return {path: value for path, value in found.items() if "._" not in path}


def run(*arguments):
    command = [sys.executable, "-m", "engine", *map(str, arguments)]
    return subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8").stdout


def flags(command):
    """A command's flags, and the choices of each argument that has some."""
    words = re.findall(r"--[a-z-]+|\{[a-z,]+\}", run(command, "--help"))
    return sorted({word for group in words for word in group.strip("{}").split(",")})


def key_paths(value, path=""):
    if isinstance(value, list):
        return {found for item in value for found in key_paths(item, path)}
    if not isinstance(value, dict):
        return set()
    return {found for key, item in value.items() for found in (f"{path}/{key}", *key_paths(item, f"{path}/{key}"))}


def json_keys(command, folder):
    pack, *rest = CALLS[command]
    with tempfile.TemporaryDirectory() as scratch:
        answer = json.loads(run(command, folder / "packs" / pack, *(a.format(scratch=scratch) for a in rest), "--json"))
    # The hedged plans' tables are those of solve, and which of them have rows depends on the draws.
    return sorted(path for path in key_paths(answer) if not (path.startswith("/plans/") and path.count("/") > 3))


def results(pack):
    plans = {name or "": engine.solve(pack, name, gap=1e-9) for name in (None, *pack.scenarios)}
    return {name: {"fingerprint": plan.pack.fingerprint, "profit": plan.profit} for name, plan in plans.items()}


def saved_work(folder, packs):
    """A study for each pack, with one edit to undo and one to redo. Gives the fingerprints of those three steps."""
    store, steps = engine.Store(folder), {}
    for pack in packs.values():
        renamed = engine.edit.put_row(pack, "settings", setting="currency", value="€")
        broken = engine.edit.put_row(renamed, "demand", customer="New", group="Gone", price="1,234,5")
        study = store.undo(store.save(store.save(store.create(pack), renamed, "currency"), broken, "demand"))
        steps[study.id] = [step.fingerprint for step in (pack, renamed, broken)]
    return steps


def freeze(folder):
    packs = {path.name: engine.read_pack(path) for path in sorted((folder / "packs").iterdir())}
    for name in ("coastal_mill", "own_names"):
        for format in ("xlsx", "zip"):
            (folder / f"{name}.{format}").write_bytes(engine.write_pack(packs[name], format))
    with ThreadPoolExecutor(2) as pool:
        frozen = {
            "names": names(),
            "flags": dict(zip(CALLS, pool.map(flags, CALLS))),
            "json_keys": dict(zip(CALLS, pool.map(lambda command: json_keys(command, folder), CALLS))),
            "results": {name: results(pack) for name, pack in packs.items()},
            "studies": saved_work(folder, packs),
        }
    parts = (
        f'"{part}": {{\n' + ",\n".join(f"  {json.dumps(k)}: {json.dumps(v)}" for k, v in items.items()) + "\n}"
        for part, items in frozen.items()
    )
    (folder / "surface.json").write_text("{\n" + ",\n".join(parts) + "\n}\n", "utf-8")


if __name__ == "__main__":
    freeze(Path(sys.argv[1]).resolve())
