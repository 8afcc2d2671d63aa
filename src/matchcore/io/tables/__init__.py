"""Tables as people keep them: delimited text and workbooks, as lists of edges or as matrices."""
