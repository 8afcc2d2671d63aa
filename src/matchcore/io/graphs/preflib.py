"""PrefLib's weighted matching data, .wmd, in its present form and its older one."""

import re

from matchcore.errors import InputError, option
from matchcore.io.draft import Draft, Request
from matchcore.io.graphs.attributed import distinct_names
from matchcore.io.graphs.numbered import Lines, count_of, declared_players
from matchcore.market import Listing

_COUNT = re.compile(rb"#[ \t]*NUMBER (ALTERNATIVES|EDGES):[ \t]*(\S*)")
_KIND = re.compile(rb"#[ \t]*DATA TYPE:[ \t]*(\w+)")
_NAME = re.compile(rb"#[ \t]*ALTERNATIVE NAME (\d{1,9}):([^\r\n]*)")


def read(name: str, content: bytes, request: Request) -> Draft:
    lines = Lines.of(content, name, "#", ",")
    counts = {match[1]: match[2].decode() for match in _COUNT.finditer(content)}
    older = not counts
    if (kind := _KIND.search(content)) and kind[1] != b"wmd":
        raise InputError(f"{name} holds PrefLib data of the type {kind[1].decode()}, not pairs. Give a wmd file.")
    if older and (not len(lines) or len(lines.words(0)) != 2):
        as_table = option("format", "csv")
        raise InputError(f'{name} needs a line like "# NUMBER ALTERNATIVES: 10". Add it, or give {as_table}.')
    players, edges = lines.words(0) if older else (counts.get(b"ALTERNATIVES", ""), counts.get(b"EDGES"))
    count = declared_players(players, content, f"{name}, the number of alternatives")
    if older:
        named, lines = lines[1 : count + 1], lines[count + 1 :]
        named.expect(count, "alternatives")
        numbers = named.players(0, count).tolist()
        labels = {number + 1: ",".join(named.words(at)[1:]) for at, number in enumerate(numbers)}
    else:
        labels = {int(match[1]): match[2].decode().strip() for match in _NAME.finditer(content)}
    if edges is not None:
        lines.expect(count_of(edges, f"{name}, the number of edges"), "edges")
    first = _first_number(lines, count, older, request) if 0 not in labels else 0
    ids = range(0 not in labels, count + (0 not in labels))
    names = distinct_names(list(map(str, ids)), [labels.get(number, "") for number in ids], request)
    ends = lines.players(0, count, first), lines.players(1, count, first)
    return Draft(name, Listing(names, *ends, lines.weights(2, request), lines.locate))


def _first_number(lines: Lines, count: int, older: bool, request: Request) -> int:
    """Older files number alternatives from 1, but most of them number the ends of edges from 0."""
    ends = lines.column(0).joined(lines.column(1)).ratios().numerators
    if (ends == 0).any() or (older and not (ends == count).any()):
        request.note("edges number the players from 0")
        return 0
    return 1
