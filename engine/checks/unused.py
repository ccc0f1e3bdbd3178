"""What a pack holds beside the format's own tables, columns and settings: a misspelling, or data that goes unused."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

from engine.checks.misspellings import likely_table, likely_word
from engine.checks.newer_names import Clash, clashes
from engine.checks.own import is_mark, own_names, unless_own
from engine.files.layout import NO_HEADING
from engine.files.signs import currency_codes
from engine.files.skipped import SKIPPED
from engine.pack import numbers
from engine.pack.formats import LATEST
from engine.pack.mill import mill_of
from engine.pack.names import fold, fold_word, hint
from engine.pack.pack import Pack, format_of, given_tables, notes_of, problem_in, table_in
from engine.pack.problems import Problem
from engine.pack.schema import SCHEMA
from engine.pack.table import Table, cell_text
from engine.pack.units import heading_scale
from engine.wording.words import figure, listed

NEWER_FORMAT = f"format {LATEST}"
_STATUS = re.compile(
    r"optional|required|off|on|yes|no|y|n|x|true|false|(in)?active|(en|dis)abled|closed|open|(in|ex)cluded?|"
    r"(un)?available|forbidden|forced|ja|nein|nej|oui|non|wahr|falsch|vrai|faux"
)
_WITH_UNIT = re.compile(r"[<>≤≥~]? ?[\d.,' ]*\d ?[a-z³/]{0,6}3?")
_LABEL = re.compile(r"(?i)(.*[\W_])?(id|code|no|nr|ref|date|year|row|phone|zip|postcode)\.?|#")
_FORMAT_WORDS = {
    fold_word(c.name) for table in SCHEMA.values() for c in table.columns if c.numeric or c.name == "status"
}


def unused_problems(pack: Pack) -> Iterator[Problem]:
    newer = {clash.mark: clash for clash in clashes(pack)}
    for mark, problem in _unknown(pack):
        if mark not in newer:
            yield from unless_own(pack, mark, problem)
    for mark, clash in newer.items():
        yield from unless_own(pack, mark, _of_a_newer_format(pack, clash))


def _of_a_newer_format(pack: Pack, clash: Clash) -> Problem:
    message = (
        f"'{clash.name}' means something in {NEWER_FORMAT}, but this pack is in format {format_of(pack).number}, so it "
        f"is kept and not used; to use it, set the format setting to {LATEST}"
    )
    if row := next((row for row in mill_of(pack).settings if clash.setting and row.setting == clash.setting), None):
        return mill_of(pack).warning(row, "setting", message)
    return problem_in(pack, clash.table, message, clash.name, column=clash.column or None, severity="warning")


def _unknown(pack: Pack) -> Iterator[tuple[str, Problem]]:
    """Each problem, with the name by which its subject could be marked."""
    for name, table in given_tables(pack).items():
        if table.schema:
            yield from ((f"{name}.{problem.column}", problem) for problem in _columns(table))
        elif likely := likely_table(pack, name):
            yield name, problem_in(pack, name, f"no table '{name}'{hint(likely)}", name, mend=likely)
        else:
            yield (
                name,
                problem_in(pack, name, "not a table of the format; kept, but not used", name, severity="warning"),
            )
    mill, settings = mill_of(pack), format_of(pack).settings
    for row in mill.settings:
        if not row.setting or row.setting in settings or is_mark(row.setting):
            continue
        if likely := likely_word(row.setting, tuple(settings), ()):
            message = f"no setting '{row.setting}'{hint(likely)}{_scaling(row.setting)}"
            problem = mill.error(row, "setting", message, mend=likely)
        else:
            problem = mill.warning(row, "setting", f"no setting '{row.setting}'; it is kept, but not used")
        yield f"settings.{row.setting}", problem


def reading_notes(pack: Pack) -> Iterator[Problem]:
    """What the reader noticed, less the skipped files that are the user's own."""
    for note in notes_of(pack):
        if note.message.startswith(SKIPPED):
            yield from unless_own(pack, note.file or "", note)
        else:
            yield note


def misnamed_tables(pack: Pack) -> set[str | None]:
    """The format's tables that seem to be there under another name."""
    others = [name for name, table in given_tables(pack).items() if table.schema is None]
    return {likely_table(pack, name) for name in others if fold(name) not in own_names(pack)}


def misnamed_columns(pack: Pack, table: str) -> set[str | None]:
    found = _columns(table_in(pack, table))
    return {problem.mend for problem in found if unless_own(pack, f"{table}.{problem.column}", problem)}


@lru_cache(maxsize=256)
def _columns(table: Table) -> tuple[Problem, ...]:
    known = table.known
    others = table.columns[len(known) :]
    blank = tuple(name for name in known if others and all(cell is None for cell in table.column(name)))
    present = tuple(name for name in known if name not in blank)
    problems = []
    for name in others:
        cells = {line: cell_text(cell) for line, cell in zip(table.row_numbers, table.column(name)) if cell}
        about = Problem("", table.name, None, name, name, file=table.file)
        if name.startswith(NO_HEADING):
            for line, stray in list(cells.items())[:1]:
                message = f"'{stray}' in row {line} stands under no heading; add one, or look for a stray comma"
                problems.append(replace(about, message=message, row=line if len(cells) == 1 else None, value=stray))
        elif (likely := likely_word(name, blank, present)) in blank:
            problems.append(replace(about, message=f"no column '{name}'{hint(likely)}{_scaling(name)}", mend=likely))
        elif likely:
            problems.append(replace(about, message=f"this looks like a second '{likely}' column; remove or rename it"))
        elif holds := _data_in(name, list(cells.values())):
            message = f"{table.name} has no column '{name}', so {holds} not used; rename it, or mark it as your own"
            problems.append(replace(about, message=message, severity="warning"))
    return tuple(problems)


def _scaling(heading: str) -> str:
    try:
        scale = heading_scale(heading, None)
    except ValueError as error:
        return f" But {error}"
    return "" if scale == 1 else f" Its figures will be converted: 1 becomes {figure(scale)}, where a unit is a tonne"


def _data_in(heading: str, cells: list[str]) -> str:
    """What a column holds that might have been meant for the plan, in words; nothing for notes and labels."""
    if not cells or _LABEL.fullmatch(heading):
        return ""
    if 2 * sum(bool(numbers.readings(cell) or _WITH_UNIT.fullmatch(cell.lower())) for cell in cells) >= len(cells):
        return "its numbers are"
    if 2 * sum(bool(_STATUS.fullmatch(cell.lower())) for cell in cells) >= len(cells):
        return "its statuses are"
    distinct = list(dict.fromkeys(cells))
    if "currenc" in heading.lower() and not set.intersection(*map(currency_codes, distinct)):
        return f"its mix of {listed(distinct)} is"
    if fold_word(heading) in ("unit", "units") and any(
        heading_scale(cell.partition("/")[0], None) != 1 for cell in distinct
    ):
        return "its units are"
    return "what it says is" if fold_word(heading) in _FORMAT_WORDS else ""
