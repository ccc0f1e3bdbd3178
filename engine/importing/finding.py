"""Finding the blocks of a workbook, past titles, rows of units, subheadings, totals and notes."""

import math
from dataclasses import dataclass, field, replace

from engine.importing.blocks import Block, Heading, Line, keyed
from engine.importing.measures import is_unit, joined_units, split_unit
from engine.importing.regions import is_data, is_remark, regions
from engine.importing.sheets import Cell, Page, Row, Rows, is_figure, is_nothing, letters, possible_numbers
from engine.importing.vocabulary import is_heading_word, is_role_word, is_total, may_be_total, texts_named
from engine.pack.cells import text_of
from engine.pack.units import mentions_scale

MOST_HEADING_ROWS = 4


@dataclass
class _Outline:
    """The numbers of the rows that make one table."""

    titles: list[int]
    header: list[int] = field(default_factory=list)
    body: list[int] = field(default_factory=list)
    among: list[int] = field(default_factory=list)
    """Subheadings and notes, within the table or under it."""


def find_blocks(pages: list[Page]) -> list[Block]:
    blocks, remarks = [], []
    for page in pages:
        used: set[tuple[int, int]] = set()
        for rows in regions(page.rows):
            for outline in _outlines(rows):
                block = _block(page, rows, outline)
                if block.lines and len(block.headings) > 1:
                    blocks.append(block)
                    own = [*_nearest(outline.titles), *outline.header, *outline.body]
                    used |= {(line, column) for line in own for column in rows[line]}
        remarks += [
            value
            for line, row in page.rows.items()
            for column, value in row.items()
            if isinstance(value, str) and (line, column) not in used and not is_figure(value) and mentions_scale(value)
        ]
    return [replace(block, remarks=tuple(remarks)) for block in blocks]


def _outlines(rows: Rows) -> list[_Outline]:
    outlines: list[_Outline] = []
    loose: list[int] = []
    for line in sorted(rows):
        row, last = rows[line], outlines[-1] if outlines else None
        if last and not last.body and not loose and _continues_header(rows, last, line):
            last.header.append(line)
            continue
        if is_remark(row):
            loose.append(line)
            continue
        if last is None:
            is_header = not is_data(row) or is_role_word(text_of(next(iter(row.values()))))
            outlines.append(_Outline(loose, [line]) if is_header else _Outline(loose, body=[line]))
        elif not last.body and not is_data(row) and line > last.header[-1] + 1:
            outlines[-1] = _Outline([*last.titles, *last.header, *loose], [line])
        elif last.body and _starts_table(rows, last, line):
            outlines.append(_Outline(loose, [line]))
        else:
            last.body.append(line)
            last.among += loose
        loose = []
    if outlines:
        outlines[-1].among += loose
    return outlines


def _is_units_row(row: Row, left: int) -> bool:
    corner = text_of(row.get(left))
    texts = [text_of(value) for column, value in row.items() if column != left and not is_nothing(value)]
    units = sum(is_unit(text.strip("()[]")) for text in texts)
    return units > 0 and units * 2 >= len(texts) and (not corner or "unit" in texts_named(corner))


def _continues_header(rows: Rows, outline: _Outline, line: int) -> bool:
    row, above = rows[line], rows[outline.header[-1]]
    if line != outline.header[-1] + 1 or is_data(row) or len(outline.header) == MOST_HEADING_ROWS:
        return False
    left = min(column for each in (*outline.header, line) for column in rows[each])
    if left not in row or row[left] == above.get(left) or _is_units_row(row, left):
        return True
    if is_remark(row):
        return False
    below = rows.get(line + 1, {})
    over_figures = any(is_figure(value) and column in row for column, value in below.items())
    has_gaps = any(column not in above for column in row) or len(set(above.values())) < len(above)
    wordy = all(is_heading_word(text_of(value)) or is_unit(text_of(value)) for value in row.values())
    return (has_gaps and (over_figures or _is_units_row(below, left))) or (wordy and over_figures)


def _starts_table(rows: Rows, outline: _Outline, line: int) -> bool:
    row, previous = rows[line], outline.body[-1]
    if is_data(row):
        return False
    apart = line > previous + 1 or any(is_total(text_of(value)) for value in rows[previous].values())
    figures = {column for each in outline.body[-50:] for column, value in rows[each].items() if is_figure(value)}
    over_figures = any(column in figures for column in row)
    texts = [text_of(value) for value in row.values()]
    if apart:
        return over_figures or sum(map(is_heading_word, texts)) > 1
    return over_figures and (is_role_word(texts[0]) or all(map(is_heading_word, texts)))


def _nearest(titles: list[int]) -> list[int]:
    """The last rows that follow one another."""
    start = len(titles) - 1
    while start > 0 and titles[start - 1] == titles[start] - 1:
        start -= 1
    return titles[max(start, 0) :]


def _text(row: Row) -> str:
    return " ".join(" ".join(map(text_of, row.values())).split())


def _block(page: Page, rows: Rows, outline: _Outline) -> Block:
    own = [*outline.header, *outline.body]
    columns = sorted({column for line in own for column in rows[line]})
    lines, passed = _lines(rows, outline, columns)
    near = _nearest(outline.titles)
    titles = [_text(rows[line]) for line in (*near, *reversed(outline.titles)) if line in rows]
    return Block(
        page,
        f"{letters(columns[0])}{own[0]}:{letters(columns[-1])}{own[-1]}",
        tuple(dict.fromkeys(titles)),
        tuple(_text(rows[line]) for line in outline.among),
        keyed(_headings(page, rows, outline.header or [own[0] - 1], columns, lines, bool(outline.header))),
        tuple(lines),
        tuple(passed),
    )


def _lines(rows: Rows, outline: _Outline, columns: list[int]) -> tuple[list[Line], list[Cell]]:
    lines: list[Line] = []
    passed, section, since, among = [], "", 0, set(outline.among)
    every = [Line(tuple(Cell(rows[n].get(column, ""), n, column) for column in columns)) for n in outline.body]
    by_number = dict(zip(outline.body, every))
    for number in sorted([*outline.body, *outline.among]):
        column, value = next(iter(rows[number].items()))
        if number in among:
            section, since = _text(rows[number]), len(lines)
            passed.append(Cell(section, number, column))
        elif _is_total(by_number[number], lines or every[1:], since):
            since = len(lines)
            passed.append(Cell("Total" if is_figure(value) else value, number, column))
        else:
            lines.append(replace(by_number[number], section=section))
    return lines, passed


def _is_total(line: Line, others: list[Line], since: int) -> bool:
    """It is called a total and no more; or it has no name, or one like a total's, and adds other rows up."""
    labels = [cell.text for cell in line.cells if cell.text and not is_figure(cell.value)]
    if any(map(is_total, labels[:2])):
        return True
    if labels and not any(map(may_be_total, labels)):
        return False
    fewest = 1 if labels else 2
    return any(len(part) >= fewest and _adds_up(line, part) for part in (others, others[since:]))


def _adds_up(line: Line, others: list[Line]) -> bool:
    for index, cell in enumerate(line.cells):
        terms = [found for other in others if (found := possible_numbers(other.cells[index].value))]
        sums = sum(min(each, key=abs) for each in terms), sum(max(each, key=abs) for each in terms)
        if any(own and math.isclose(own, each, rel_tol=1e-4) for own in possible_numbers(cell.value) for each in sums):
            return True
    return False


def _headings(
    page: Page, rows: Rows, header: list[int], columns: list[int], lines: list[Line], is_headed: bool
) -> list[Heading]:
    spread = [_spread(page, rows, header, line, columns) for line in header] if is_headed else []
    headings = []
    for index, column in enumerate(columns):
        filled = [line.cells[index].value for line in lines if line.cells[index].value != ""]
        has_figures = sum(map(is_figure, filled)) * 3 >= len(filled)
        parts, units = [], []
        for line, texts in zip(header, spread):
            text = "" if is_nothing(texts.get(column, "")) else texts.get(column, "")
            if line != header[0] and _is_units_row(rows[line], columns[0]) and text != spread[0].get(column):
                units.append(text.strip("()[]") if has_figures else "")
            else:
                words, unit = split_unit(text) if has_figures else (text, "")
                parts.append(words)
                units.append(unit)
        cell = Cell("", max(header[-1], 1), column)
        headings.append(Heading(tuple(dict.fromkeys(filter(None, parts))), joined_units(units), has_figures, cell))
    return headings


def _spread(page: Page, rows: Rows, header: list[int], line: int, columns: list[int]) -> dict[int, str]:
    """A row of headings, with each repeated over the columns that it is merged across, or stands to the left of."""
    texts = {column: " ".join(text_of(value).split()) for column, value in rows[line].items()}
    wide = [area for area in page.merged if line in area.lines and area.left in texts and area.right > area.left]
    for area in wide:
        texts |= {column: texts[area.left] for column in columns if column in area.columns}
    if wide or line == header[-1] or _is_units_row(rows[line + 1], columns[0]):
        return texts
    below, carried = rows[line + 1], ""
    for column in columns[1:]:
        if column in texts:
            carried = texts[column] if column in below else ""
        elif column in below and carried:
            texts[column] = carried
    return texts
