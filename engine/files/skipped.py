"""Warnings about the files of a folder or zip that aren't read, and look as if they hold data."""

import re
from collections import Counter
from pathlib import PurePosixPath

from engine.files.sources import WORKBOOKS, File, suffix
from engine.pack.names import hint, nearest
from engine.pack.problems import Problem
from engine.pack.schema import SCHEMA

SKIPPED = "this file was not read"
_DATA = (*WORKBOOKS, ".csv", ".tsv", ".numbers", ".zip", ".7z", ".rar", ".gz", ".xltx", ".fods", ".prn", ".tab", ".dat")


def skipped_warnings(files: list[File]) -> list[Problem]:
    notes = []
    for file in files:
        path = PurePosixPath(file.name)
        stem = path.name.partition(".")[0]
        likely = nearest(stem, SCHEMA, 0.8)
        if len(path.parts) > 1:
            advice = "; move it out of its folder if it belongs to the pack"
        elif likely:
            advice = hint(f"{likely}.csv")
        else:
            advice = "; if it belongs to the pack, save it as .xlsx, or as .csv under its table's name"
        if likely or suffix(file.name) in _DATA or _has_rows(file.content):
            notes.append(Problem(SKIPPED + advice, stem, value=file.name, severity="warning", file=file.name))
    return notes


def _has_rows(content: bytes) -> bool:
    """Whether most lines of a text have one number of delimiters, and some cell is a number."""
    lines = [line for line in content[:20_000].replace(b"\0", b"").splitlines() if line.strip()]
    for delimiter in (b",", b";", b"\t", b"|"):
        cells = Counter(line.count(delimiter) for line in lines if delimiter in line)
        figure = any(re.fullmatch(rb"[\d.,]+", cell.strip()) for line in lines for cell in line.split(delimiter))
        if figure and cells and max(cells.values()) > max(len(lines) / 2, 1):
            return True
    return False
