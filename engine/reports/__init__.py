"""A plan on paper: an HTML report and an Excel workbook."""
