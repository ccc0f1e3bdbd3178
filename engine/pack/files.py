"""From a folder, zip, workbook or loose files to grids of cells."""

import io
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path, PurePosixPath
from typing import Any

from engine.pack.names import match_word
from engine.pack.problems import PackError, Problem
from engine.pack.schema import SCHEMA

MAX_UPLOAD_MB = 50
MAX_UNPACKED_MB = 200
MAX_ROWS = 500_000
MAX_COLUMNS = 256
MAX_FILES = 200

TEXT = (".csv", ".tsv", ".txt")
WORKBOOKS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
OLD_WORKBOOKS = (".numbers",)
Source = str | PathLike[str] | Mapping[str, bytes]


class Formatted(float):
    """A workbook's number whose format shows a percent sign or a currency, which `sign` holds: %, $, €, CHF."""

    sign: str

    def __new__(cls, value: float, sign: str) -> "Formatted":
        number = super().__new__(cls, value)
        number.sign = sign
        return number


@dataclass
class Grid:
    """One CSV file or sheet. `rows` holds its non-empty rows, by the number that Excel shows."""

    file: str
    name: str
    rows: dict[int, list[Any]]
    delimiter: str | None = None
    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    """By the number that Excel shows. A filter hides rows too."""
    hidden_columns: set[int] = field(default_factory=set)
    """By their place in a row, from 0."""


def refuse(file: str | None, message: str) -> PackError:
    return PackError([Problem(message, file=file)])


def within_rows(count: int, file: str | None) -> None:
    if count > MAX_ROWS:
        raise refuse(file, f"too many rows: a pack may hold {MAX_ROWS:,} in all")


def suffix(file: str) -> str:
    return PurePosixPath(file).suffix.lower()


def gather(source: Source) -> list[tuple[str, bytes]]:
    """The name and content of each CSV file and workbook in `source`, zips unpacked."""
    files = list(source.items()) if isinstance(source, Mapping) else _from_disk(Path(source))
    _within_upload(sum(len(content) for _, content in files), len(files))
    files = [(name, content) for name, content in files if len(files) == 1 or not _is_litter(PurePosixPath(name))]
    found: list[tuple[str, bytes]] = []
    room = MAX_UNPACKED_MB * 2**20
    for name, content in files:
        if suffix(name) == ".zip":
            room -= unpacked_size(name, content, room)
            found += _from_zip(name, content)
        else:
            found.append((name, content))
    for name, content in found:
        if suffix(name) in OLD_WORKBOOKS:
            raise refuse(name, "this kind of workbook can't be read; save it as an Excel workbook (.xlsx)")
        if suffix(name) not in TEXT + WORKBOOKS:
            raise refuse(name, "this is not a CSV file, a zip or an Excel workbook (.xlsx)")
        if suffix(name) in WORKBOOKS and content.startswith(b"PK"):
            room -= unpacked_size(name, content, room)
    return found


def unpacked_size(name: str, content: bytes, room: int) -> int:
    """What a zip or workbook says it unpacks to. Python's reader stops at that size, so a lie gains nothing."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            size = sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise refuse(name, "this file is damaged, locked with a password, or not what its name says") from None
    if size > room:
        raise refuse(name, f"too large: a pack may unpack to {MAX_UNPACKED_MB} MB at most")
    return size


def _within_upload(size: int, count: int) -> None:
    if size > MAX_UPLOAD_MB * 2**20:
        raise refuse(None, f"too large: a pack's files may total {MAX_UPLOAD_MB} MB at most")
    if count > MAX_FILES:
        raise refuse(None, f"too many files: a pack may hold {MAX_FILES} at most")


def _is_litter(path: PurePosixPath | Path) -> bool:
    return any(part.startswith((".", "~$", "__MACOSX")) for part in path.parts if part != "..")


def _wanted(path: PurePosixPath | Path) -> bool:
    """A table in a form that can't be read is wanted too: it must be refused, and not left out in silence."""
    endings = TEXT + WORKBOOKS + (OLD_WORKBOOKS if match_word(path.stem, SCHEMA) else ())
    return not _is_litter(path) and path.suffix.lower() in endings


def _from_disk(path: Path) -> list[tuple[str, bytes]]:
    try:
        paths = sorted(p for p in path.iterdir() if p.is_file() and _wanted(Path(p.name))) if path.is_dir() else [path]
        _within_upload(sum(p.stat().st_size for p in paths), len(paths))
        return [(p.name, p.read_bytes()) for p in paths]
    except OSError as error:
        raise refuse(str(path), f"can't be opened ({(error.strerror or str(error)).lower()})") from None


def _from_zip(name: str, content: bytes) -> Iterator[tuple[str, bytes]]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        paths = {member: PurePosixPath(member.filename.replace("\\", "/")) for member in archive.infolist()}
        members = [member for member, path in paths.items() if not member.is_dir() and _wanted(path)]
        _within_upload(0, len(members))
        for member in members:
            try:
                yield paths[member].name, archive.read(member)
            except (zipfile.BadZipFile, RuntimeError, zlib.error, EOFError, OSError, ValueError):
                raise refuse(name, "this zip is damaged, or locked with a password") from None
