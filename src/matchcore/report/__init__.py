"""Results for people: text, pages, workbooks, statements and figures."""
