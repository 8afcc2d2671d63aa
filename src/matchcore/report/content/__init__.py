"""What the page, the workbook and the statements say, in exact numbers and before any layout."""
