"""The page in the browser: a request in, one library call, a piece of the page out.

A tab keeps all that its user chose in its own address, and sends it with each request. The server keeps only files.
"""
