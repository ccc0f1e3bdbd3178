"""CSV files in any encoding and with any delimiter, to grids."""

import codecs
import csv
import io
import re
from collections import Counter
from itertools import islice
from pathlib import PurePosixPath

from engine.files.sources import File, Grid, refuse, within_rows
from engine.pack.names import fold_word
from engine.pack.problems import Problem
from engine.pack.schema import SCHEMA

HEADER_SEARCH = 40
"""How many rows from the top may hold titles, before the header."""

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
CODE_PAGES = {
    "cp1252": "Western European (Windows-1252)",
    "cp1250": "Central European (Windows-1250)",
    "cp1251": "Cyrillic (Windows-1251)",
    "cp1253": "Greek (Windows-1253)",
    "cp1254": "Turkish (Windows-1254)",
    "cp1257": "Baltic (Windows-1257)",
    "cp932": "Japanese (Shift JIS)",
    "gb18030": "Chinese (GB 18030)",
    "mac_roman": "Macintosh",
    "cp850": "MS-DOS",
}
_COLUMNS = {fold_word(column) for table in SCHEMA.values() for column in table.by_name}
_PADDING = ",;\t\r\n \0\x1a"
"""What a spreadsheet leaves after the last cell, at times for a million rows."""

_STRAY = re.compile("[\udc80-\udcff]+")
_GUARDED = re.compile(r"'+[-=+@]")


def read_csv_files(files: list[File], encoding: str | None) -> tuple[list[Grid], list[Problem]]:
    filled = (content.rstrip(_PADDING.encode()) for _, content in files)
    within_rows(sum(max(content.count(b"\n"), content.count(b"\r")) for content in filled), None)
    texts = [_unicode(name, content) for name, content in files]
    legacy = [_legacy_part(content) for (_, content), text in zip(files, texts) if text is None]
    # One code page for the whole pack, or a name could read differently in two tables.
    code_page = encoding or (_guess_code_page(b"\n".join(legacy)) if legacy else "")
    grids, notes = [], list[Problem]()
    for (name, content), text in zip(files, texts):
        if text is None:
            text = _decode_legacy(name, content, code_page)
            if not encoding and not notes:
                notes.append(_guess_note(name, text, code_page))
        grids.append(_grid(name, text))
    return grids, notes


def _decode(name: str, content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except (UnicodeError, LookupError):
        raise refuse(name, f"this file can't be read as {encoding}; save it as 'CSV UTF-8'") from None


def _legacy_part(content: bytes) -> bytes:
    """The whole file, or only its stray bytes if it is UTF-8 that was added to in a code page."""
    text = content.decode("utf-8", "surrogateescape")
    stray = _STRAY.findall(text)
    if len(re.findall("[\u00c0-\u017f]", text)) < sum(map(len, stray)):
        return content
    return " ".join(stray).encode("utf-8", "surrogateescape")


def _decode_legacy(name: str, content: bytes, encoding: str) -> str:
    if _legacy_part(content) == content:
        return _decode(name, content, encoding)
    text = content.decode("utf-8", "surrogateescape")
    return _STRAY.sub(lambda stray: _decode(name, stray[0].encode("utf-8", "surrogateescape"), encoding), text)


def _unicode(name: str, content: bytes) -> str | None:
    """The text, if the file is in some form of Unicode."""
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise refuse(name, "this is a workbook or zip under a CSV file's name; give it its own ending")
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return _decode(name, content, encoding)
    if b"\0" in content[:2]:
        return _decode(name, content, "utf-16-be" if content[0] == 0 else "utf-16-le")
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        return None


def _guess_code_page(content: bytes) -> str:
    """Windows-1252 unless it reads as nonsense: a few names are too little text to tell its neighbours apart."""
    from charset_normalizer import from_bytes  # noqa: PLC0415  (slow to import, and few packs need it)

    words = b" ".join(dict.fromkeys(word for word in re.split(rb"[\s,;\"]+", content) if not word.isascii()))
    western = words.decode("cp1252", "replace")
    if "\ufffd" not in western and not re.search(r"[^\x00-\x7f]{4}|[a-z][¡-®°-¿ŠŒŽŸˆ‰‹›ƒ„†‡˜][a-z]", western):
        return "cp1252"
    best = from_bytes(words, cp_isolation=list(CODE_PAGES)).best()
    return best.encoding if best else "cp1252"


def _guess_note(name: str, text: str, code_page: str) -> Problem:
    sample = next((cell.strip() for cell in re.split(r'[,;\t"\r\n]', text) if not cell.isascii()), "")
    message = (
        f"the file doesn't state its encoding and was read as {CODE_PAGES.get(code_page, code_page)}; "
        f"if '{sample[:60]}' looks wrong, choose another encoding (--encoding)"
    )
    return Problem(message, file=name, severity="warning", value=code_page)


def _delimiter(text: str) -> str:
    """The delimiter that brings out the most column names, or failing that the most rows of one length."""

    def score(delimiter: str) -> tuple[int, int]:
        rows = list(islice(csv.reader(io.StringIO(text[:20_000], newline=""), delimiter=delimiter), HEADER_SEARCH))
        names = max((sum(fold_word(cell) in _COLUMNS for cell in row) for row in rows if len(row) > 1), default=0)
        return names, max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0)

    return max(",;\t|", key=score)


def _grid(name: str, text: str) -> Grid:
    filled = text.rstrip(_PADDING)
    after = text[len(filled) :][:256]
    commas = after[: len(after) - len(after.lstrip(","))]  # they show how many cells the last row has
    text = filled.lstrip("\ufeff").replace("\r\r\n", "\n")
    if text.count("\0") > len(text) / 10 or ("\0" in text and "\x01" in text):
        raise refuse(name, "this is not a text file; save it as CSV")
    stated = re.match(r'"?sep=([^\r\n"])"?[,;\t ]*(\r\n|\r|\n)', text, re.IGNORECASE)
    text = text[stated.end() :] if stated else text  # Excel neither shows nor counts that line
    delimiter = stated[1] if stated else _delimiter(text)
    if delimiter == ",":
        text += commas
    # A last row of our own, which a quotation mark left open would swallow along with the user's rows.
    records = csv.reader(io.StringIO(text + "\nend", newline=""), delimiter=delimiter, skipinitialspace=True)
    rows: dict[int, list[str]] = {}
    try:
        for line, row in enumerate(records, start=1):
            if any(cell.strip() for cell in row):
                rows[line] = [cell[1:] if cell[:1] == "'" and _GUARDED.match(cell) else cell for cell in row]
    except csv.Error:
        pass
    line, last = rows.popitem() if rows else (1, [])
    if last != ["end"]:
        raise refuse(name, f'a quotation mark (") near row {line} is never closed, or a cell there is far too long')
    return Grid(name, PurePosixPath(name).stem, rows, delimiter)
