"""A block: one table of a sheet, with its headings and the rows that hold its data."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property

from engine.importing.measures import is_unit, joined_units, split_unit
from engine.importing.sheets import Cell, Page, letters
from engine.importing.vocabulary import is_total, texts_named
from engine.pack.names import fold

JOINT = " › "
"""Between the rows of a heading."""


@dataclass(frozen=True)
class Heading:
    parts: tuple[str, ...]
    """Its rows from the top, without their units."""
    unit: str
    has_figures: bool
    cell: Cell
    key: str = ""
    """Tells it from the block's other headings, wherever it stands."""

    @property
    def text(self) -> str:
        return JOINT.join(self.parts)

    @property
    def is_total(self) -> bool:
        return any(map(is_total, self.parts))


@dataclass(frozen=True)
class Line:
    cells: tuple[Cell, ...]
    section: str = ""
    """The subheading that it stands under."""
    unit: str = ""


@dataclass(frozen=True, eq=False)
class Block:
    page: Page
    cells: str
    """Such as A2:D7."""
    titles: tuple[str, ...]
    """The texts above it: its title, and then the others."""
    notes: tuple[str, ...]
    headings: tuple[Heading, ...]
    lines: tuple[Line, ...]
    passed_over: tuple[Cell, ...] = ()
    """The first cell of each total, subheading and note among its rows."""
    corner: str = ""
    """For a turned block, what headed the labels that are now its headings."""
    remarks: tuple[str, ...] = ()
    """Texts elsewhere in the workbook that speak of thousands or millions."""

    @property
    def title(self) -> str:
        return self.titles[0] if self.titles else ""

    @cached_property
    def position(self) -> dict[str, int]:
        return {heading.key: index for index, heading in enumerate(self.headings)}

    def heading(self, key: str) -> Heading:
        return self.headings[self.position[key]]

    def column(self, key: str) -> list[Cell]:
        return [line.cells[self.position[key]] for line in self.lines]

    def holds_units(self, heading: Heading) -> bool:
        texts = [cell.text for cell in self.column(heading.key) if cell.text]
        if heading.has_figures or not texts:
            return False
        units = sum(map(is_unit, texts))
        return units == len(texts) or (units > 0 and "unit" in texts_named(heading.text))

    def facing(self, turned: bool) -> "Block":
        return (self.turned or self) if turned else self

    @cached_property
    def turned(self) -> "Block | None":
        """The same cells with rows for columns, for a sheet whose headings run down its side."""
        first = next((index for index, each in enumerate(self.headings) if each.has_figures), 0)
        labels = [index for index in range(first) if not self.holds_units(self.headings[index])]
        figures = [index for index, each in enumerate(self.headings) if each.has_figures and not each.is_total]
        if not labels or not figures or len(self.lines) > 2000:
            return None
        depth = max(1, *(len(self.headings[index].parts) for index in figures))
        names = [("Headings",), *((f"Headings, row {level}",) for level in range(2, depth + 1))]
        headings = [Heading(name, "", False, self.headings[0].cell) for name in names]
        lines = []
        for index in figures:
            old = self.headings[index]
            parts = [*old.parts, *[""] * depth][:depth]
            cells = (*(old.cell._replace(value=part) for part in parts), *(line.cells[index] for line in self.lines))
            lines.append(Line(cells, unit=old.unit))
        return replace(
            self,
            headings=keyed([*headings, *self._side_headings(labels)]),
            lines=tuple(lines),
            corner=" ".join(self.headings[index].text for index in labels),
        )

    def _side_headings(self, labels: list[int]) -> list[Heading]:
        """A blank label is the one above it, unless it is the last of its row."""
        units = [index for index, heading in enumerate(self.headings) if self.holds_units(heading)]
        headings, above = [], dict.fromkeys(labels, "")
        for line in self.lines:
            for index in labels:
                if line.cells[index].text or index == labels[-1]:
                    above[index] = line.cells[index].text
            texts = [line.section if self.lines[0].section else "", *above.values()]
            split = [split_unit(text) for text in texts]
            unit = joined_units([*(unit for _, unit in split), *(line.cells[index].text for index in units)])
            headings.append(Heading(tuple(text for text, _ in split if text), unit, True, line.cells[labels[-1]]))
        return headings


def keyed(headings: list[Heading]) -> tuple[Heading, ...]:
    """A heading is known by its words; by its unit too if another has those, and then by its turn."""
    counts, seen, result = Counter(fold(each.text) for each in headings), Counter[str](), []
    for each in headings:
        key = each.text or each.unit or f"Column {letters(each.cell.column)}"
        if each.text and each.unit and counts[fold(each.text)] > 1:
            key = f"{each.text} ({each.unit})"
        seen[fold(key)] += 1
        result.append(replace(each, key=key if seen[fold(key)] == 1 else f"{key} ({seen[fold(key)]})"))
    return tuple(result)
