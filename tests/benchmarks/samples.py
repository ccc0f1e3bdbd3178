"""How long the samples take to read, check, build, solve and audit: python -m tests.benchmarks.samples"""

import engine
from tests import reference
from tests.benchmarks.timing import machine, median_seconds, verdict

TARGET = 0.3


def main():
    print(machine())
    for name, path in engine.samples().items():
        pack = engine.read_pack(path)
        plain = median_seconds(lambda pack=pack: reference.solve(pack, gap=1e-4))
        for scenario in [None, *pack.scenarios] if name == "paper_mill" else [None]:
            seconds = median_seconds(lambda path=path, s=scenario: engine.solve(engine.read_pack(path), s))
            note = f", target {TARGET} s {verdict(seconds < TARGET)}" if name == "paper_mill" else ""
            ratio = "" if scenario else f", {seconds / plain:.1f} x a bare solve of the plain formulation"
            print(f"{name}, {scenario or 'base'}: {seconds:.3f} s{ratio}{note}")


if __name__ == "__main__":
    main()
