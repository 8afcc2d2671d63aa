"""DIMACS: a line "p edge n m", and lines "e u v weight" or "a u v weight"."""

from collections.abc import Iterator

import numpy as np

from matchcore.errors import InputError
from matchcore.io.draft import Draft, Request
from matchcore.io.graphs.attributed import valid_side
from matchcore.io.graphs.decimals import edges_of
from matchcore.io.graphs.numbered import Lines, comments, count_of, declared_players, numerals, with_comments
from matchcore.market import Game, Listing


def read(name: str, content: bytes, request: Request) -> Draft:
    lines = Lines.of(content, name, "#%")
    kinds = lines.column(0)
    letters = kinds.spans >> np.uint64(32) == 1
    problems, edges, nodes = (kinds.begin_with(first) & letters for first in (b"pP", b"eEaA", b"nvNV"))
    if problems.sum() != 1 or len(problem := lines.words(int(problems.argmax()))) != 4:
        raise InputError(f'{name} needs one line like "p edge 10 15", with the numbers of players and edges.')
    known = problems | edges | nodes | kinds.begin_with(b"cC")
    lines.refuse(~known, " is no edge. Begin it with e, or with c for a comment.")
    where = lines.locate([int(problems.argmax())])
    count, declared = declared_players(problem[2], content, where), count_of(problem[3], where)
    listed = lines[edges]
    one, other = listed.players(1, count), listed.players(2, count)
    if declared and (declared == 2 * len(listed) or 2 * declared == len(listed)):
        # Files that count each edge both ways, but list it once, or the reverse, are common.
        request.note(f"{declared:,} edges are declared and {len(listed):,} listed")
    else:
        listed.expect(declared, "edges")
    side = None
    if problem[1] == "asn":  # its node lines list one side
        side = valid_side(np.isin(np.arange(count), lines[nodes].players(1, count)), one, other)
    if side is None:
        request.note_count(int(nodes.sum()), "line", "about nodes not used")
    if problem[1] in ("asn", "min", "sp") and request.weight != "none":
        request.warn_of_costs(f"the costs of a DIMACS {problem[1]!r} problem")
    listing = Listing(numerals(count), one, other, listed.weights(3, request), listed.locate, side)
    draft = Draft(name, listing, undirected=listed.column(0).begin_with(b"eE"))
    return with_comments(draft, content, request)


def write(game: Game) -> Iterator[str]:
    yield from comments(game, "c")
    yield f"p edge {game.graph.n} {game.graph.m}"
    for edge in edges_of(game):
        yield f"e {edge.one + 1} {edge.other + 1} {edge.weight}"
