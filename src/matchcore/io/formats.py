"""Which format a file has. How it begins counts for more than its extension, which is often a mere .txt or .xml."""

import re

from matchcore.errors import InputError, option
from matchcore.io.draft import Request
from matchcore.io.source import Source

# Each format or extension, and its module in io.graphs.
GRAPH_FORMATS = {
    **{name: name for name in ("graphml", "gexf", "gml", "pajek", "dimacs", "tsplib", "metis", "konect", "tntp")},
    "orlib": "or_library",
    "json": "node_link",
    "cyjs": "node_link",
    "net": "pajek",
    "paj": "pajek",
    "mtx": "matrix_market",
    "edge": "dimacs",
    "tsp": "tsplib",
    "atsp": "tsplib",
    "wmd": "preflib",
}
ARROW_FORMATS = ("parquet", "arrow", "feather")
_TABLE_FORMATS = ("csv", "tsv", "txt", "xlsx", "xls", "ods", *ARROW_FORMATS)

_PROLOGUE = rb"(?:\s*+(?><!--(?s:.*?)-->|<[?!][^>]*+>))*+\s*+<(?:\w+:)?"
_SIGNATURES = {
    "graphml": _PROLOGUE + rb"graphml[\s>]",
    "gexf": _PROLOGUE + rb"gexf[\s>]",
    "node_link": rb'\s*(?:\{\s*"[^"]*"\s*:|\[\s*[\[{])',
    "matrix_market": rb"\s*%%?(?i:MatrixMarket)",
    "konect": rb"(?:\s*+%[^\r\n]*+)*?\s*+%[ \t]*(?:sym|asym|bip)(?:[ \t]+\w+)?[ \t,]*[\r\n]",
    "tntp": rb"(?:\s*+(?:~|<[A-Z ]+>)[^\r\n]*+)*?\s*+<(?:NUMBER OF [A-Z]+|END OF METADATA)>",
    "gml": rb"(?:\s*+(?:#|Creator\s|Version\s)[^\r\n]*+)*+\s*+graph\s*\[",
    "pajek": rb"(?:\s*+%[^\r\n]*+)*+\s*+\*(?i:vertices|network|partition|vector)\s",
    "dimacs": rb"(?:\s*+c(?:[ \t][^\r\n]*+)?(?=[\r\n]))*+\s*+p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+\s+[acen]\s",
    "tsplib": rb"(?:\s*+[A-Z_]+ *:[^\r\n]*+)*?\s*+DIMENSION *:",
    "preflib": rb"(?:\s*+#[^\r\n]*+)*?\s*+# DATA TYPE: wmd",
    "attribute_list": rb"(?:\s*+#[^\r\n]*+)*+\s*+[^\s{,;]+[ \t][^\s{]+[ \t]\{(?:'|\})",
}
# Formats that we do not read. Many of them could pass for a table.
_FOREIGN = {
    rb"%PDF-": "a PDF file",
    rb"\x93NUMPY": "a NumPy file",
    rb"SQLite format": "a database",
    rb"\x80[\x02-\x05]": "a Python pickle",
    rb"(?s:.{257})ustar": "a tar archive",
    rb"\s*<(?i:!DOCTYPE html|html|table)": "a web page",
    rb"version https://git-lfs": "a Git LFS pointer, not the data itself",
    rb"\s*(?:strict\s+)?(?:di)?graph\s+\w*\s*\{": "a Graphviz file",
    rb"(?:\s*+#[^\r\n]*+)*?\s*+# DATA TYPE: (?:[st]o[ci]|cat)\s": "a PrefLib file of preferences, not of pairs",
    rb"\s*(?i:dl[\s,]+n[rcm]?\s*=)": "a UCINET DL file",
    rb"(?:\s*+#[^\r\n]*+)*+\s*+LEDA\.GRAPH": "a LEDA file",
    rb"\s*nodedef>": "a GDF file",
    rb"\s*\*(?i:node|tie) (?i:data|properties)": "a VNA file",
    rb"\s*(?i:33D32945 STP)": "a SteinLib file",
    rb"(?:\s*+%[^\r\n]*+)*+\s*+@(?i:relation)\s": "an ARFF file",
    rb"(?:\s*+c[^\r\n]*+)*+\s*+p w?cnf ": "a formula in DIMACS form, not a graph",
}
# These have no mark of their own, and their lines are no edges of the form player, player, weight.
_FOREIGN_EXTENSIONS = {
    "sif": "a Cytoscape SIF file",
    "tgf": "a file in Trivial Graph Format",
    "lgl": "an LGL file",
    "adjlist": "a list of each node's neighbours",
    "hgr": "a hypergraph",
}


def known_format(format: str | None) -> str | None:
    if format is not None and (format := format.lower().lstrip(".")) not in (*GRAPH_FORMATS, *_TABLE_FORMATS):
        known = ", ".join((*_TABLE_FORMATS, *GRAPH_FORMATS))
        raise InputError(f"{format!r} is no format that matchcore reads. Give {option('format')} one of {known}.")
    return format


def refuse_foreign(source: Source) -> None:
    start = source.content[:2000].removeprefix(b"\xef\xbb\xbf")
    for signature, kind in _FOREIGN.items():
        if re.match(signature, start):
            raise InputError(f"{source.name} is {kind}. Save the data as CSV, xlsx or GraphML.")


def recognised(source: Source, content: bytes, request: Request) -> str | None:
    """The module in io.graphs that reads this text, or None if it is a table."""
    for module, signature in _SIGNATURES.items():
        if re.match(signature, content) and not (source.extension in ("csv", "tsv") and content.startswith(b"[[")):
            return module
    if source.extension == "edge" and not re.search(rb"(?<![^\r\n])[pe][ \t]", content):
        return None  # other collections use this extension for plain lists
    if source.extension == "tntp" and re.match(rb"[\s~]*(?i:from|tail)\s", content):
        return None  # a table of flows
    if source.extension in GRAPH_FORMATS:
        return GRAPH_FORMATS[source.extension]
    if content[:100].lstrip().startswith(b"<?xml"):
        raise InputError(f"{source.name} is XML, but neither GraphML nor GEXF. Save the data as one of those, or CSV.")
    if any(given is not None for given in (request.columns, request.layout, request.header, request.separator)):
        return None
    if kind := _FOREIGN_EXTENSIONS.get(source.extension):
        raise InputError(
            f"{source.name} is by its extension {kind}. Save the data as CSV or GraphML. "
            f"If it has one pair a line, say where the players are with {option('columns', ('A', 'B'))}."
        )
    return _told_by_its_numbers(source, content, request)


def _told_by_its_numbers(source: Source, content: bytes, request: Request) -> str | None:
    """Two formats are nothing but numbers, below a line of counts."""
    if not re.match(rb"(?:\s*+%[^\r\n]*+)*+\s*+\d[\d \t]*+(?:[\r\n]|\Z)", content):
        return None
    from matchcore.io.graphs import metis, or_library

    if metis.fits(source, content):
        return "metis"
    return "or_library" if or_library.fits(source.name, content, request) else None
