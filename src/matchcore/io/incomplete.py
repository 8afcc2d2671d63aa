"""Rows that lack a player or a weight: an error, unless the user asks to leave them out."""

import numpy as np

from matchcore.errors import InputError, option
from matchcore.exact import Index
from matchcore.io.draft import Request
from matchcore.io.spelling import is_blank, which
from matchcore.kernel.text import Mask, Texts
from matchcore.market import Locate


def complete_rows(unnamed: Mask, weights: Texts | None, locate: Locate, request: Request, thing: str = "row") -> Index:
    """The places of the entries that have both players, and a weight if there are any."""
    lacking = unnamed if weights is None else unnamed | which(weights, is_blank)
    if lacking.any():
        first = int(lacking.argmax())
        if lacking.all() or not request.skip_incomplete:
            cell = None if weights is None or unnamed[first] else weights[first]
            raise incomplete(locate([first]), cell, thing, request.skip_incomplete)
        request.note_count(int(lacking.sum()), f"incomplete {thing}", f"left out, from {locate([first])}")
    return np.flatnonzero(~lacking)


def incomplete(where: str, weight: str | None = None, thing: str = "row", all_are: bool = False) -> InputError:
    """The refusal of a row that has this in place of a weight, or else lacks a player."""
    if weight is None:
        fault = "a player is missing. Name both"
    else:
        said = f"{weight!r} is no number, so " if weight.strip() else ""
        fault = f"{said}the weight is missing. Fill it in, with 0 if that is meant"
    if all_are:
        return InputError(f"{where}: {fault}. No {thing} is complete.")
    return InputError(f"{where}: {fault}, or leave out such {thing}s with {option('skip_incomplete', True)}.")
