"""The workbook for a meeting: numbers that a spreadsheet can add, and the verdict in words."""
