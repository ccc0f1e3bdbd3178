"""Sets a sheet up to print: one page wide, with its headings on every page."""

import math
import textwrap
from copy import copy
from typing import Any

from openpyxl.styles import Border, Font, Side
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.properties import PageSetupProperties

_PORTRAIT_LETTERS, _LINE_POINTS, _TALLEST_ROW = 100, 15, 409
_RULE = Border(bottom=Side(style="hair", color="A0A8B0"))


def set_up_page(sheet: Any, title: str, footer: str, area: str, landscape: bool) -> None:
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight = 1, 0
    sheet.page_setup.orientation = "landscape" if landscape else "portrait"
    sheet.page_setup.paperSize = sheet.PAPERSIZE_A4
    sheet.page_margins = PageMargins(left=0.5, right=0.5, top=0.85, bottom=0.75, header=0.4, footer=0.35)
    sheet.print_area = area
    sheet.oddHeader.left.text, sheet.oddHeader.left.font = _literal(title), "Calibri,Bold"
    sheet.oddFooter.left.text, sheet.oddFooter.right.text = _literal(footer), "Page &P of &N"


def set_up_table(sheet: Any, title: str, footer: str) -> None:
    """Text wraps in its column, and each row is made tall enough, which Excel doesn't do on opening."""
    widths = [sheet.column_dimensions[cell.column_letter].width for cell in sheet[1]]
    for row in sheet.iter_rows():
        lines = 1
        for cell, width in zip(row, widths):
            alignment = copy(cell.alignment)
            alignment.vertical = "top"
            if cell.data_type == "s" and cell.value:
                alignment.wrap_text = True
                room = math.floor(width * (0.95 if cell.font.bold else 1.05))
                lines = max(lines, sum(len(textwrap.wrap(part, room)) or 1 for part in cell.value.splitlines()))
            cell.alignment, cell.border = alignment, _RULE
        sheet.row_dimensions[row[0].row].height = min(lines * _LINE_POINTS + 1, _TALLEST_ROW)
    for cell in sheet[1]:
        cell.font = Font(name="Calibri", size=11, bold=True, color=cell.font.color)
    sheet.print_title_rows = "1:1"
    set_up_page(sheet, title, footer, sheet.dimensions, sum(widths) > _PORTRAIT_LETTERS + 15)


def _literal(text: str) -> str:
    """In a header, & starts a code, and there is room for 255 characters in all."""
    return " ".join(text.split())[:100].replace("&", "&&")
