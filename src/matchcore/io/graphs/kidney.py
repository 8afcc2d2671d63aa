"""Kidney exchange pools in JSON. A player is a recipient with their donors, and an edge is a two-way swap."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from matchcore.errors import InputError
from matchcore.exact import Vector, exact
from matchcore.io.draft import Draft, Request
from matchcore.io.graphs.numbered import no_columns, unweighted
from matchcore.market import Listing


class _Schema(NamedTuple):
    """The keys of one version of the format."""

    donors: str
    paired: str
    matches: str


_SCHEMAS = _Schema("data", "sources", "matches"), _Schema("donors", "paired_recipients", "outgoing_transplants")


def pool_draft(document: Any, name: str, request: Request) -> Draft | None:
    """The game of a pool, or None if the document is no pool."""
    schema = next((schema for schema in _SCHEMAS if _follows(document, schema)), None)
    if schema is None:
        return None
    number = {recipient: place for place, (recipient, _) in enumerate(_records(document.get("recipients")))}
    best: dict[tuple[str, str], Fraction] = {}  # of all the donors of one recipient, only the best gives
    unpaired = 0
    for identity, donor in _records(document[schema.donors]):
        where = f"{name}, donor {identity}"
        giver = _recipient_of(donor, schema, where)
        if giver is None:
            unpaired += 1
            continue
        number.setdefault(giver, len(number))
        for taker, score in _matches(donor.get(schema.matches) or [], where):
            best[giver, taker] = max(score, best.get((giver, taker), score))
    swaps = [(giver, taker) for giver, taker in best if giver < taker and (taker, giver) in best]
    request.note("a kidney exchange: each player is a recipient with their donors, and a swap earns both scores")
    request.note_count(len(best) - 2 * len(swaps), "one-way transplant", "left out")
    request.note_count(unpaired, "non-directed donor", "left out")
    request.note_unused([key for key in document if key not in (schema.donors, "recipients", "schema")])
    if request.weight == "none":
        weights = unweighted(len(swaps), request)
    else:
        no_columns(name, request)
        weights = Vector.of(best[giver, taker] + best[taker, giver] for giver, taker in swaps)
    ends = np.array([number[end] for swap in swaps for end in swap], dtype=np.int32)
    listing = Listing(list(number), ends[0::2], ends[1::2], weights, lambda _: name)
    return Draft(name, listing, capacity=1, undirected=True)


def _follows(document: Any, schema: _Schema) -> bool:
    donors = document.get(schema.donors) if isinstance(document, dict) else None
    return any(isinstance(donor, dict) and schema.matches in donor for _, donor in _records(donors))


def _records(held: Any) -> Iterator[tuple[str, Any]]:
    """Records by their ids, from a mapping or from a list."""
    listed = held.items() if isinstance(held, dict) else enumerate(held if isinstance(held, list) else (), 1)
    return ((str(record.get("id", key) if isinstance(record, dict) else key), record) for key, record in listed)


def _recipient_of(donor: Any, schema: _Schema, where: str) -> str | None:
    paired = (donor.get(schema.paired) or []) if isinstance(donor, dict) else None
    if not isinstance(paired, list) or not all(type(each) in (int, str) for each in paired):
        raise InputError(f'{where}: its recipients are no list of ids. Write them like "{schema.paired}": [7].')
    if len(set(map(str, paired))) > 1:
        raise InputError(f"{where} is paired with several recipients, and so belongs to no one player. Keep one.")
    return str(paired[0]) if paired and donor.get("altruistic") is not True else None


def _matches(matches: Any, where: str) -> Iterator[tuple[str, Fraction]]:
    for match in matches if isinstance(matches, list) else [None]:
        if not isinstance(match, dict) or not {type(match.get(key)) for key in ("recipient", "score")} <= {int, str}:
            raise InputError(f'{where}: a match is incomplete. Write each like {{"recipient": 7, "score": 1}}.')
        try:
            yield str(match["recipient"]), exact(match["score"])
        except InputError as error:
            raise type(error)(f"{where}: {error}") from None
