"""The cells of each kind of workbook, as they show."""
