"""What the user said about the mill, read and checked."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from engine.edit.rows import typed_number
from engine.pack.cells import text_of
from engine.pack.columns import Column
from engine.pack.names import fold, match_word
from engine.pack.problems import PackError
from engine.setup.typical import PAPERS, PULPS, SPECIES, WOOD_UNITS
from engine.wording.words import counted, figure, listed

SMALLEST, LARGEST = 5_000, 20_000_000
"""A yearly size beyond these is in some other unit."""

WOODROOM, RECOVERY_BOILER, POWER_BOILER, TURBINE = "Woodroom", "Recovery boiler", "Power boiler", "Turbine"
_NUMBER = Column("size", "number", "", minimum=0)
Said = Mapping[str, Any]


@dataclass(frozen=True)
class Source:
    name: str
    delivers: str
    mix: dict[str, float]
    mix_given: bool
    size: float | None


@dataclass(frozen=True)
class PulpLine:
    name: str
    pulp: str
    size: float | None


@dataclass(frozen=True)
class Machine:
    name: str
    papers: list[str]
    size: float | None


@dataclass(frozen=True)
class Answers:
    sources: list[Source]
    lines: list[PulpLine]
    machines: list[Machine]

    @property
    def woods(self) -> list[str]:
        """Softwood, hardwood or both."""
        return list(dict.fromkeys(SPECIES[name].wood for source in self.sources for name in source.mix))

    def woods_for(self, pulp: str) -> list[str]:
        """A line that could take any wood leaves the hardwood to a line that takes nothing else, if it can."""
        if PULPS[pulp].process == "recycled":
            return []
        if PULPS[pulp].wood:
            return [PULPS[pulp].wood]
        claimed = {PULPS[line.pulp].wood for line in self.lines} - {"softwood"}
        return [wood for wood in self.woods if wood not in claimed] or self.woods


def read_answers(sources: Iterable[Said], lines: Iterable[Said], machines: Iterable[Said]) -> Answers:
    """Raises PackError, in the user's words, if they don't describe a mill."""
    answers = Answers(
        [_source(said, at) for at, said in _filled(sources, "species", "delivers", "shares")],
        [_line(said, at) for at, said in _filled(lines, "pulp")],
        [_machine(said, at) for at, said in _filled(machines, "papers")],
    )
    if not answers.lines and not answers.machines:
        raise PackError("say what the mill makes: choose the pulp of a pulp line, or the products of a machine")
    systems = [each.name for each in answers.lines] + [each.name for each in answers.machines]
    _distinct([source.name for source in answers.sources], "wood sources")
    _distinct([WOODROOM, RECOVERY_BOILER, POWER_BOILER, TURBINE, *systems], "parts of the mill")
    _check_wood(answers)
    return answers


def _filled(rows: Iterable[Said], main: str, *others: str) -> Iterable[tuple[int, Said]]:
    """Each row with its number. One with neither its main answer nor a size was left unused."""
    known = ("name", main, *others, "size")
    for at, said in enumerate(rows, start=1):
        if unknown := [key for key in said if key not in known]:
            raise PackError(f"'{unknown[0]}' is not {listed(known, joiner='or')}")
        if said.get(main) or text_of(said.get("size")):
            yield at, said


def _name(said: Said, otherwise: str) -> str:
    return " ".join(text_of(said.get("name")).split()) or otherwise


def _size(said: Said, name: str, unit: str = "t") -> float | None:
    size = typed_number(_NUMBER, said.get("size"), f"for the size of '{name}'")
    if size is not None and not SMALLEST <= size <= LARGEST:
        raise PackError(
            f"'{name}' has a size of {figure(size)} {unit} a year; give a whole year's, "
            f"from {figure(SMALLEST)} to {figure(LARGEST)}, or leave it blank"
        )
    return size


def _chosen(words: str | Sequence[str] | None, known: Iterable[str], question: str) -> list[str]:
    if not words:
        raise PackError(f"choose {question}")
    chosen = []
    for word in [words] if isinstance(words, str) else words:
        if not (meant := match_word(text_of(word), known)):
            raise PackError(f"'{word}' can't be {question}; choose from {listed(known, 20, 'or')}")
        chosen.append(meant)
    return list(dict.fromkeys(chosen))


def _source(said: Said, at: int) -> Source:
    name = _name(said, f"Wood source {at}")
    species = _chosen(said.get("species"), SPECIES, f"the species of '{name}'")
    delivers = _chosen(said.get("delivers") or "logs", WOOD_UNITS, f"what '{name}' delivers")[0]
    given = _shares(said.get("shares"), name, len(species))
    shares = [round(share, 4) for share in given or [1 / len(species)] * len(species)]
    shares[shares.index(max(shares))] += 1 - sum(shares)
    mix = {each: round(share, 4) for each, share in zip(species, shares)}
    return Source(name, delivers, mix, bool(given) or len(mix) == 1, _size(said, name, WOOD_UNITS[delivers]))


def _shares(said: str | Sequence[float] | None, name: str, count: int) -> list[float]:
    """From percentages, as a list or as a text such as 60/40."""
    typed = re.findall(r"[^\s/;:,%]+", said) if isinstance(said, str) else list(said or ())
    shares = [typed_number(_NUMBER, each, f"for the shares of '{name}'") or 0.0 for each in typed]
    if shares and (len(shares) != count or min(shares) < 0.1 or abs(sum(shares) - 100) > 1.01):
        raise PackError(
            f"'{name}' needs {counted(count, 'share')}, one for each species, above 0 and adding up to 100; "
            "or leave them blank"
        )
    return [share / sum(shares) for share in shares]


def _line(said: Said, at: int) -> PulpLine:
    name = _name(said, f"Pulp line {at}")
    return PulpLine(name, _chosen(said.get("pulp"), PULPS, f"the pulp of '{name}'")[0], _size(said, name))


def _machine(said: Said, at: int) -> Machine:
    name = _name(said, f"PM{at}")
    return Machine(name, _chosen(said.get("papers"), PAPERS, f"the products of '{name}'"), _size(said, name))


def _distinct(names: list[str], what: str) -> None:
    seen = set()
    for name in names:
        if fold(name) in seen:
            raise PackError(f"two {what} would be called '{name}'; choose another name")
        seen.add(fold(name))


def _check_wood(answers: Answers) -> None:
    for line in answers.lines:
        if PULPS[line.pulp].process != "recycled" and not set(answers.woods_for(line.pulp)) & set(answers.woods):
            wood = PULPS[line.pulp].wood or "wood"
            raise PackError(f"'{line.name}' needs {wood}; choose the species of a wood source that has some")
    taken = {wood for line in answers.lines for wood in answers.woods_for(line.pulp)}
    for source in answers.sources:
        for name in source.mix:
            if SPECIES[name].wood not in taken:
                raise PackError(
                    f"no pulp line takes the {name} from '{source.name}'; "
                    f"add a line for {SPECIES[name].wood}, or leave that species out"
                )
