"""From a folder, zip, workbook or loose files to grids of cells."""

import io
import lzma
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from engine.pack.formats import FORMATS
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
Source = str | PathLike[str] | Mapping[str, bytes]


class File(NamedTuple):
    name: str
    content: bytes = b""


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


def gather(source: Source) -> tuple[list[File], list[File]]:
    """The CSV files and workbooks in `source`, zips unpacked; and the other files of a folder or zip.

    Of those others, only an older kind of workbook comes with its content.
    """
    if isinstance(source, Mapping):
        given, others = [File(*item) for item in source.items()], list[File]()
    else:
        given, others = _from_disk(Path(source))
    _within_upload(sum(len(file.content) for file in given), len(given))
    files: list[File] = []
    room = MAX_UNPACKED_MB * 2**20
    for file in given:
        if len(given) > 1 and _is_litter(PurePosixPath(file.name)):
            continue
        if suffix(file.name) == ".zip":
            room -= unpacked_size(*file, room)
            wanted, rest = _from_zip(*file)
            files, others = files + wanted, others + rest
        else:
            files.append(file)
    for name, _ in files:
        if suffix(name) == ".numbers":
            raise refuse(name, "this kind of workbook can't be read; save it as an Excel workbook (.xlsx)")
        if suffix(name) not in TEXT + WORKBOOKS:
            raise refuse(name, "this is not a CSV file, a zip or an Excel workbook")
    for name, content in (*files, *others):
        if suffix(name) in WORKBOOKS and content.startswith(b"PK"):
            room -= unpacked_size(name, content, room)
    return files, others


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
    """An older kind of workbook beside the tables is more often their forerunner than a part of the pack."""
    if match_word(path.stem, FORMATS[1].tables):
        return path.suffix.lower() in (*TEXT, *WORKBOOKS, ".numbers")
    return path.suffix.lower() in (*TEXT, ".xlsx", ".xlsm")


def _from_disk(path: Path) -> tuple[list[File], list[File]]:
    try:
        if not path.is_dir():
            _within_upload(path.stat().st_size, 1)
            return [File(path.name, path.read_bytes())], []
        entries = sorted(entry for entry in path.iterdir() if not _is_litter(Path(entry.name)))
        wanted = [entry for entry in entries if entry.is_file() and _wanted(entry)]
        _within_upload(sum(entry.stat().st_size for entry in wanted), len(wanted))
        others = [file for entry in entries if entry not in wanted for file in _beside(entry)]
        return [File(entry.name, entry.read_bytes()) for entry in wanted], others
    except OSError as error:
        raise refuse(str(path), f"can't be opened ({(error.strerror or str(error)).lower()})") from None


def _beside(entry: Path) -> list[File]:
    """A file that isn't wanted, or the first table in an inner folder."""
    try:
        if entry.is_dir():
            tables = sorted(inner.name for inner in entry.iterdir() if match_word(inner.stem, SCHEMA))
            return [File(f"{entry.name}/{name}") for name in tables[:1]]
        if entry.suffix.lower() in WORKBOOKS and entry.stat().st_size <= MAX_UPLOAD_MB * 2**20:
            return [File(entry.name, entry.read_bytes())]
    except OSError:
        pass
    return [File(entry.name)]


def _from_zip(name: str, content: bytes) -> tuple[list[File], list[File]]:
    files, others = list[File](), list[File]()
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        paths = {member: PurePosixPath(member.filename.replace("\\", "/")) for member in archive.infolist()}
        paths = {member: path for member, path in paths.items() if not member.is_dir() and not _is_litter(path)}
        _within_upload(0, sum(map(_wanted, paths.values())))
        try:
            for member, path in paths.items():
                if _wanted(path):
                    files.append(File(path.name, archive.read(member)))
                else:
                    others.append(File(path.name, archive.read(member) if suffix(path.name) in WORKBOOKS else b""))
        except (zipfile.BadZipFile, RuntimeError, zlib.error, lzma.LZMAError, EOFError, OSError, ValueError):
            raise refuse(name, "this zip is damaged, or locked with a password") from None
    return files, others
