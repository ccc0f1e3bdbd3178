"""The command that imports a workbook by the mapping that is saved in a pack."""

from argparse import Namespace
from dataclasses import asdict
from pathlib import Path

import engine
from engine.cli.commands import load, write
from engine.cli.output import Output, problem_lines, table
from engine.wording.words import plain


def run(options: Namespace, output: Output) -> int:
    """Nothing is written unless every cell was read and the pack is no worse for it."""
    try:
        draft = _draft(options)
        problems = [*(draft.consequences if draft.ready else ()), *draft.problems]
    except engine.PackError as error:
        return _refuse(output, error.problems)
    if not draft.ready or draft.consequences:
        return _refuse(output, problems)
    write(options.file, engine.write_pack(draft.pack, "xlsx" if options.file.lower().endswith(".xlsx") else "zip"))
    summary = [f"Wrote {options.file}: {draft.summary}."]
    changes = draft.changes.to_dict("records")
    rows = [(plain(c["table"]), c["row"], c["change"], plain(c["column"]), c["before"], c["after"]) for c in changes]
    heading = ("Table", "Row", "Change", "Column", "Before", "After")
    lines = [*summary, *table("Changes", [heading, *rows] if rows else [], [0] * len(heading))]
    data = {"status": "written", "file": options.file, "summary": summary, "changes": changes}
    output.answer(data | {"problems": list(map(asdict, problems))}, [*lines, *problem_lines(problems)])
    return 0


def _draft(options: Namespace) -> engine.Import:
    if not options.file.lower().endswith((".zip", ".xlsx")):
        raise engine.PackError(f"{options.file} must end in .zip or .xlsx")
    if Path(options.file).resolve() == Path(options.workbook).resolve():
        raise engine.PackError(f"{options.file} is the workbook to import; write the pack to another file")
    draft = engine.import_sheets(load(options), options.workbook, decimal=options.decimal, encoding=options.encoding)
    if not draft.remembered:
        raise engine.PackError(
            f"the pack has no saved mapping for the sheets of {options.workbook}; import it once in the app, "
            "under Data > Import, and download the study"
        )
    return draft.keep(draft.leaving) if options.keep_rows else draft


def _refuse(output: Output, problems: list[engine.Problem]) -> int:
    summary = ["Nothing was written."]
    data = {
        "status": "invalid",
        "file": None,
        "summary": summary,
        "changes": [],
        "problems": list(map(asdict, problems)),
    }
    output.answer(data, [*problem_lines(problems), *summary])
    return 2
