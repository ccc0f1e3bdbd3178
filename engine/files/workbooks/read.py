"""Workbooks to grids. The format is told by the content, since names are often wrong."""

import io
import zipfile

from engine.files.sources import Grid, refuse
from engine.files.workbooks.merged_cells import fill_merged
from engine.files.workbooks.ods import read_ods
from engine.files.workbooks.office_zip import OfficeZip
from engine.files.workbooks.sheets import Book, Locked, Sheet
from engine.files.workbooks.xlsb import read_xlsb
from engine.files.workbooks.xlsx import read_xlsx
from engine.pack.problems import PackError

FULL_NAME = "Table in sheet "
"""How a document property's name begins if it holds a table's name that is too long for its sheet."""

_ZIP = b"PK"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_SAVE_AGAIN = "open it in Excel and save it as an Excel workbook (.xlsx)"


def read_workbook(name: str, content: bytes) -> list[Grid]:
    book = read_book(name, content)
    return [_grid(book, sheet) for sheet in book.sheets]


def read_book(name: str, content: bytes) -> Book:
    """Its sheets as they are, with merged cells not yet filled."""
    book = Book(name)
    try:
        _read(book, content)
    except PackError:
        raise
    except Locked:
        raise refuse(name, "this workbook is locked with a password; save a copy without one") from None
    except Exception:  # the zip, XML and xls readers each raise errors of many kinds
        raise refuse(name, "this workbook is damaged; open it in Excel and save it again as .xlsx") from None
    return book


def _read(book: Book, content: bytes) -> None:
    if content.startswith(_ZIP):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            _read_zipped(book, OfficeZip(archive))
    elif content.startswith(_OLD_OFFICE):
        if "EncryptedPackage".encode("utf-16-le") in content and "EncryptionInfo".encode("utf-16-le") in content:
            raise Locked
        from engine.files.workbooks.xls import read_xls  # noqa: PLC0415  (only an .xls file needs xlrd)

        read_xls(book, content)
    else:
        raise refuse(book.file, f"this file is {_what_else(content)}; {_SAVE_AGAIN}")


def _read_zipped(book: Book, parts: OfficeZip) -> None:
    if "content.xml" in parts or "encrypted-package" in parts:
        read_ods(book, parts)
        return
    path = parts.find("", "officeDocument", "xl/workbook.xml", "xl/workbook.bin")
    if not path:
        raise refuse(book.file, "this file is a zip with no workbook in it; if it holds CSV files, name it .zip")
    book.properties = parts.custom_properties()
    if path.endswith(".bin"):
        read_xlsb(book, parts, path)
    else:
        read_xlsx(book, parts, path)


def _what_else(content: bytes) -> str:
    """Many business systems export a web page or plain text under a workbook's name."""
    start = content[:1000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if start.startswith((b"<", b"MIME-Version")):
        return "a web page or XML under a workbook's name"
    if start and all(byte >= ord(" ") or byte in b"\t\r\n" for byte in start):
        return "plain text, such as CSV, under a workbook's name"
    return "damaged, or not a workbook"


def _grid(book: Book, sheet: Sheet) -> Grid:
    name = book.properties.get(FULL_NAME + sheet.title, sheet.title)
    fill_merged(sheet, name)
    width = max(map(len, sheet.rows.values()), default=0)
    return Grid(
        f"{book.file} [{sheet.title}]",
        name,
        dict(sorted(sheet.rows.items())),
        hidden=sheet.hidden,
        hidden_rows=sheet.hidden_rows & sheet.rows.keys(),
        hidden_columns={column for column in sheet.hidden_columns if column < width},
    )
