"""How long the samples take to read, check, build, solve and audit: python -m tests.benchmarks.samples"""

import engine
from engine.analysis import Lever
from tests import reference
from tests.benchmarks.timing import machine, median_seconds, verdict

TARGETS = {"paper_mill": 0.3, "coastal_mill": 1, "three_mills": 5}
LEVER_TARGET = 3


def against(seconds, target):
    return f", target {target} s {verdict(seconds < target)}" if target else ""


def main():
    print(machine())
    for name, path in engine.samples().items():
        pack = engine.read_pack(path)
        for scenario in [None, *pack.scenarios] if name == "paper_mill" else [None]:
            seconds = median_seconds(lambda path=path, s=scenario: engine.solve(engine.read_pack(path), s))
            ratio = ""
            if not scenario and pack.setting("format") == 1:
                plain = median_seconds(lambda pack=pack: reference.solve(pack, gap=1e-4))
                ratio = f", {seconds / plain:.1f} x a bare solve of the plain formulation"
            print(f"{name}, {scenario or 'base'}: {seconds:.3f} s{ratio}{against(seconds, TARGETS.get(name))}")

    pack, lever = engine.read_pack(engine.samples()["three_mills"]), Lever("price", "Newsprint")
    seconds = median_seconds(lambda: engine.solve(engine.edit.apply(pack, lever.changes(pack, 0.1))))
    print(f"three_mills, a lever on newsprint's price: {seconds:.3f} s{against(seconds, LEVER_TARGET)}")


if __name__ == "__main__":
    main()
