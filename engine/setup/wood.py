"""The wood of a described mill: its grades, its sources with their sorting options, and the woodroom."""

from dataclasses import dataclass

from engine.setup import typical
from engine.setup.answers import WOODROOM, Answers, Source
from engine.setup.draft import Draft, Given, rough, rough_up
from engine.setup.typical import SPECIES, WOOD_UNITS


@dataclass(frozen=True)
class Grade:
    """One species, or a mix of softwoods or of hardwoods."""

    name: str
    mix: tuple[tuple[str, float], ...]
    origin: str = ""
    """Tells one mix from another."""

    @property
    def wood(self) -> str:
        return SPECIES[self.mix[0][0]].wood

    @property
    def mixed(self) -> bool:
        return len(self.mix) > 1

    def product(self, form: str) -> str:
        return f"{self.name} {form}" + (f" ({self.origin})" if self.origin else "")

    def mean(self, figure: str) -> float:
        return sum(getattr(SPECIES[name], figure) * share for name, share in self.mix)


Options = dict[str, dict[Grade, float]]
"""A source's options, each with the share of each grade. The first is to sort as little as can be."""


def options_of(source: Source, answers: Answers) -> Options:
    """Softwood and hardwood always come apart."""
    apart = {Grade(name, ((name, 1.0),)): share for name, share in source.mix.items()}
    together = {}
    for wood in dict.fromkeys(grade.wood for grade in apart):
        own = _of_wood(source, wood)
        total = round(sum(own.values()), 4)
        mix = tuple((name, share / total) for name, share in own.items())
        several = sum(len(_of_wood(other, wood)) > 1 for other in answers.sources) > 1
        grade = Grade(f"Mixed {wood}", mix, source.name if several else "") if len(own) > 1 else Grade(mix[0][0], mix)
        together[grade] = total
    if together == apart:
        return {"As delivered": apart}
    return {"Unsorted": together, "By species": apart}


def _of_wood(source: Source, wood: str) -> dict[str, float]:
    return {name: share for name, share in source.mix.items() if SPECIES[name].wood == wood}


def grades_of(answers: Answers, unsorted: bool = False) -> list[Grade]:
    """All that the mill could have, or those that it has if it doesn't sort."""
    grades: list[Grade] = []
    for source in answers.sources:
        options = list(options_of(source, answers).values())
        grades += [grade for option in options[: 1 if unsorted else None] for grade in option]
    return list(dict.fromkeys(grades))


def _chips_in(source: Source, grade: Grade) -> float:
    """Dry tonnes of chips from a unit."""
    return grade.mean("density") * typical.CHIPPING_YIELD if source.delivers == "logs" else 1.0


def add_wood(draft: Draft, answers: Answers) -> None:
    """After the pulp lines, whose need sizes it. Spot chips make up for sources that fall short."""
    grades = grades_of(answers)
    need = sum(draft.used[grade.product("chips")] for grade in grades)
    chips = {
        source.name: sum(share * _chips_in(source, grade) for grade, share in unsorted.items())
        for source in answers.sources
        for unsorted in list(options_of(source, answers).values())[:1]
    }
    open_sources = sum(source.size is None for source in answers.sources)
    rest = typical.HEADROOM * need - sum((source.size or 0.0) * chips[source.name] for source in answers.sources)
    chipped = 0.0
    for source in answers.sources:
        if source.size:
            size: float = Given(source.size)
        else:
            size = rough_up(max(rest, 0.1 * need) / open_sources / chips[source.name])
        _add_source(draft, source, options_of(source, answers), size)
        chipped += size * chips[source.name] if source.delivers == "logs" else 0.0
    if chipped:
        draft.system(WOODROOM, "chipping", {}, capacity=rough_up(typical.HEADROOM * min(chipped, need)))
        draft.arising[typical.BARK] += min(chipped, need) * max(map(_bark, grades))
    for wood in answers.woods:
        usual = next(grade for grade in grades_of(answers, unsorted=True) if grade.wood == wood)
        draft.add("purchases", supplier="Spot market", product=usual.product("chips"), cost=typical.SPOT_CHIP_COST)


def _add_source(draft: Draft, source: Source, options: Options, size: float) -> None:
    density = sum(SPECIES[name].density * share for name, share in source.mix.items())
    cost = typical.WOOD_COST[source.delivers] * (density if source.delivers == "logs" else 1)
    for sorting, (option, grades) in enumerate(options.items()):
        draft.add("sorting_options", source=source.name, option=option, max_volume=size)
        for grade, share in grades.items():
            draft.add(
                "sorting_grades",
                source=source.name,
                option=option,
                product=grade.product(source.delivers),
                share=Given(share) if source.mix_given or len(grades) == 1 else share,
                cost=rough(cost * (1 + sorting * typical.SORTING_PREMIUM)),
            )
            if source.delivers == "logs":
                _add_logs(draft, grade)


def _bark(grade: Grade) -> float:
    """With the fines, for a tonne of chips. Bark is taken to be as dense as its wood."""
    return (1 + grade.mean("bark")) / typical.CHIPPING_YIELD - 1


def _add_logs(draft: Draft, grade: Grade) -> None:
    logs, density = grade.product("logs"), grade.mean("density")
    mass = rough(density * (1 + grade.mean("bark")))
    group = f"{grade.wood.capitalize()} logs"
    draft.add("products", product=logs, kind="log", group=group, unit=WOOD_UNITS["logs"], tonnes_per_unit=mass)
    draft.add(
        "conversions",
        plant=WOODROOM,
        output=grade.product("chips"),
        input=logs,
        quantity=rough(1 / density / typical.CHIPPING_YIELD, 4),
        variable_cost=typical.CHIPPING_COST,
        byproduct=typical.BARK,
        byproduct_quantity=rough(_bark(grade), 2),
    )
