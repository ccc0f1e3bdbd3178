"""Cutting a sheet along its blank rows and columns, but not along those that only space a table out."""

from collections.abc import Iterator

from engine.importing.measures import is_unit
from engine.importing.sheets import Row, Rows, is_figure, is_nothing, possible_numbers


def is_remark(row: Row) -> bool:
    """A title, subheading or note: one text, or a label with a colon and what follows it."""
    first, *rest = row.values()
    if not isinstance(first, str) or is_figure(first):
        return False
    if not rest:
        return True
    return first.endswith(":") and len(rest) == 1 and not str(rest[0]).endswith(":") and not is_figure(rest[0])


def is_data(row: Row) -> bool:
    """It holds figures, other than a run of years or the dashes in a row of units."""
    figures = [value for value in row.values() if is_figure(value)]
    if all(map(is_nothing, figures)):
        return bool(figures) and not any(isinstance(value, str) and is_unit(value) for value in row.values())
    values = [next(iter(possible_numbers(value)), 0.0) for value in figures]
    years = len(values) > 1 and 1990 <= values[0] <= 2100 and all(b - a == 1 for a, b in zip(values, values[1:]))  # noqa: RUF007
    return not years


def regions(rows: Rows) -> Iterator[Rows]:
    """Parts of a sheet in which no two tables stand side by side."""
    for band in _bands(rows):
        strips = _strips(band)
        if len(strips) == 1:
            yield band
        else:
            for strip in strips:
                yield from regions(strip)


def _runs(numbers: list[int]) -> list[list[int]]:
    runs: list[list[int]] = []
    for number in numbers:
        if runs and runs[-1][-1] == number - 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    return runs


def _bands(rows: Rows) -> list[Rows]:
    """Titles go with what follows them, and rows without headings with what comes before."""
    bands: list[Rows] = []
    waiting: Rows = {}
    for run in _runs(sorted(rows)):
        waiting |= {line: rows[line] for line in run}
        full = [row for row in waiting.values() if not is_remark(row)]
        if full and is_data(full[0]) and bands:
            bands[-1] |= waiting
            waiting = {}
        elif len(full) > 1 or any(map(is_data, full)):
            bands.append(waiting)
            waiting = {}
    if waiting and bands:
        bands[-1] |= waiting
    return bands


def _strips(band: Rows) -> list[Rows]:
    full = [row for row in band.values() if not is_remark(row)]
    groups: list[list[int]] = []
    for run in _runs(sorted({column for row in full for column in row})):
        if groups and _belongs_to_the_left(full, groups[-1], run):
            groups[-1] += run
        else:
            groups.append(run)
    if len(groups) < 2:
        return [band]
    strips: list[Rows] = [{} for _ in groups]
    for line, row in band.items():
        for column, value in row.items():
            index = next((index for index, group in enumerate(groups) if column <= group[-1]), -1)
            strips[index].setdefault(line, {})[column] = value
    return strips


def _belongs_to_the_left(rows: list[Row], left: list[int], run: list[int]) -> bool:
    """Figures that have no labels of their own, or a table whose first labels stand apart."""
    own = [[row[column] for column in run if column in row] for row in rows]
    with_figures = [cells for cells in own if any(map(is_figure, cells))]
    if not with_figures:
        return False
    labelled = sum(not all(map(is_figure, cells)) for cells in with_figures)
    if labelled * 2 < len(with_figures):
        return True
    beside = [row for row in rows if any(is_figure(row[column]) for column in run if column in row)]
    return len(left) == 1 and all(left[0] in row for row in beside)
