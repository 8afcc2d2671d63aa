"""The rows and columns at the edge of a labelled matrix that are no players: totals, supplies and demands."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from matchcore.errors import InputError, option
from matchcore.exact import Index, sum_by
from matchcore.io.draft import MARGINS, Draft, Request
from matchcore.io.headings import names_total, words_of
from matchcore.io.matrices import Entries, Labels, matrix_draft
from matchcore.io.spelling import is_number
from matchcore.kernel.text import Mask
from matchcore.market import QuantityTable

_AXES = (0, "row"), (1, "column")
_LIMITS = (
    "capacity|capacities|quantity|quantities|qty|quota|limit|kapazität(?:en)?|menge|capacité|quantité|capacidad|cantidad|"
    "capacità|quantità|capacidade|quantidade|supply|supplies|demands?|available|availability|requirements?|required|"
    "needs?|needed|angebots?|vorrat|bedarf[es]?|nachfrage|offre|demande|disponibilités?|besoins?|oferta|demanda|"
    "disponibilidad|requerimientos?|procura|offerta|domanda|aanbod|vraag"
)
_OF = "total|max|maximum|daily|weekly|monthly|annual|plant|factory|warehouse|source|destination|production|units"
# A label that can only be a margin, such as "Total supply in tons"; and one that may also be a name, "Acme Supply".
_MARGIN = re.compile(rf"(?:(?:{_OF}) )?(?:{_LIMITS})(?: ?(?:{_LIMITS}))?(?: (?:in|per) \w+|(?: \w{{1,3}}){{1,2}})?")
_LIKE_MARGIN = re.compile(rf"\b(?:{_LIMITS}|production|consumption|stock)\b")
# What Solver models put beside a margin.
_FLOWS = re.compile(r"(?:total )?(?:shipped|sent|received|delivered|used|assigned)")


def labelled_draft(name: str, entries: Entries, rows: Labels, columns: Labels, request: Request) -> Draft:
    """The draft of a matrix that came with its labels, less its margins."""
    labels = list(map(str, rows)), list(map(str, columns))
    margins = _margins(labels, entries)
    quantities = [_with_neighbours(places, each) for places, each in zip(margins, labels, strict=True)]
    named = _named(labels, quantities)
    inner, rows, columns = _without(entries, rows, columns, quantities)
    inner, rows, columns = _without(inner, rows, columns, _totals(inner, rows, columns, request))
    draft = matrix_draft(name, inner, rows, columns, request)
    if request.from_margins:
        request.note(f"quantities from {_named(labels, margins)}")
        request.note_unused([labels[axis][at] for axis in (0, 1) for at in quantities[axis] if at not in margins[axis]])
        return replace(draft, quantities=_in_margins(draft, entries, labels, margins, (rows, columns)))
    if not named:
        return draft
    if request.quantities is not None:
        request.warn(
            f"{named} left out, as other quantities are given. To use them, give {option('quantities', MARGINS)}."
        )
        return draft
    request.warn(f"{named} left out, as quantities and not players. Each pair earns its entry once, whatever they say.")
    return replace(
        draft,
        needs_capacity=f"{name}: {named} seem{'s' * (sum(map(len, quantities)) == 1)} to hold quantities. If an entry "
        f"is a gain for each unit, give {option('quantities', MARGINS)}. If a pair earns its entry once, say how many "
        f"partners each player takes with {option('capacity')}. If they are players, rename them.",
    )


def _named(labels: tuple[list[str], list[str]], places: list[list[int]]) -> str:
    return " and ".join(f"the {word} {labels[axis][at]!r}" for axis, word in _AXES for at in places[axis])


def _in_margins(
    draft: Draft,
    entries: Entries,
    labels: tuple[list[str], list[str]],
    margins: list[list[int]],
    kept: tuple[Labels, Labels],
) -> QuantityTable:
    """A column gives each row's quantity, and a row each column's. One set of players needs only one of them."""
    players, is_market = draft.listing.players, draft.listing.first_side is not None
    are_labelled = not any(is_number(labels[axis][at]) for axis in (0, 1) for at in margins[axis])
    if not are_labelled or sorted(map(len, margins)) != ([1, 1] if is_market else [0, 1]):
        wanted = "one column such as Supply and one row such as Demand" if is_market else "one column such as Quantity"
        sides = f", or give {option('two_sided', True)}" * (not is_market and all(margins))
        raise InputError(
            f"{draft.name}: {option('quantities', MARGINS)} needs {wanted}, first or last, and finds "
            f"{_named(labels, margins) or 'none'}. Label the margins so, with only numbers inside{sides}."
        )
    names, cells = [], []
    for axis in (axis for axis in (0, 1) if margins[1 - axis]):
        margin = np.flatnonzero(entries.along(1 - axis) == margins[1 - axis][0])
        cell = {labels[axis][at]: entry for at, entry in zip(entries.along(axis)[margin], margin, strict=True)}
        for label in map(str, kept[axis]):
            if label not in cell:
                raise InputError(
                    f"{draft.name}: the {_AXES[axis][1]} {label!r} has no quantity in the {_AXES[1 - axis][1]} "
                    f"{labels[1 - axis][margins[1 - axis][0]]!r}. Fill it in, with 0 if that is meant."
                )
            names.append(label)
            cells.append(int(cell[label]))
    names = list(map(str, players)) if is_market else names  # which may have their sides before them
    amounts = entries.values.take(np.array(cells))
    return QuantityTable(names, None, amounts, "the margins", lambda at: entries.locate([cells[at]]))


def _margins(labels: tuple[list[str], list[str]], entries: Entries) -> list[list[int]]:
    """The places of the rows, and of the columns, that hold quantities."""
    if set(labels[0]) == set(labels[1]) or min(map(len, labels)) < 2:
        return [[], []]  # one set of players, of which a department may be called Supply
    sure, likely = ([_at_ends(each, test) for each in labels] for test in (_MARGIN.fullmatch, _LIKE_MARGIN.search))
    found = [certain or possible for certain, possible in zip(sure, likely, strict=True)] if all(likely) else sure
    for axis in (0, 1):
        if found[1 - axis] and not found[axis]:
            found[axis] = _counterpart(labels, entries, axis, found[1 - axis][-1])
    return found


def _counterpart(labels: tuple[list[str], list[str]], entries: Entries, axis: int, margin: int) -> list[int]:
    """The margin on this axis, if there is one, where the other axis has one at this place."""
    last = len(labels[axis]) - 1
    for at in range(max(last - 2, 1), last):  # other figures, such as fixed costs, may follow it
        if _MARGIN.fullmatch(words_of(labels[axis][at])):
            return [at]
    # The one row that has no supply is that of the demands, whatever it is called.
    listed = entries.take(np.flatnonzero(entries.values.numerators))
    along, across = listed.along(axis), listed.along(1 - axis)
    lacks_only_last = np.array_equal(np.sort(along[across == margin]), range(last))
    return [last] if lacks_only_last and (along == last).sum() == len(labels[1 - axis]) - 1 else []


def _at_ends(labels: list[str], test: Callable[[str], object]) -> list[int]:
    """Those of the first label and the last that pass the test. A total may follow the last."""
    words = [words_of(re.sub(r"[(\[].*", "", label)) for label in (labels[0], *labels[-2:])]
    last = len(labels) - 1
    if not test(words[2]) and names_total(labels[-1]) and last > 1:
        last, words[2] = last - 1, words[1]
    found = [at for at, label in ((0, words[0]), (last, words[2])) if test(label)]
    return found if len(found) < len(labels) else []


def _with_neighbours(places: list[int], labels: list[str]) -> list[int]:
    """The places, with all that lies beyond a last margin, such as a total, and the flows before it."""
    if not places or not places[-1]:
        return places
    last = places[-1]
    start = last - (last > 1 and bool(_FLOWS.fullmatch(words_of(labels[last - 1]))))
    return [*places[:-1], *range(start, len(labels))]


def _totals(entries: Entries, rows: Labels, columns: Labels, request: Request) -> list[list[int]]:
    """A last row or column must be the sum, since a firm may well be called Total."""
    if min(len(rows), len(columns)) > 1 and rows[-1] == columns[-1] == "All":
        is_corner = (entries.rows == len(rows) - 1) & (entries.columns == len(columns) - 1)
        if entries.values.take(is_corner).numerators.any():
            request.note("row and column 'All' left out")  # the margins of pandas, which may also be means
            return [[len(rows) - 1], [len(columns) - 1]]
    found: list[list[int]] = [[], []]
    for (axis, word), names in zip(_AXES, (rows, columns), strict=True):
        if len(names) > 1 and names_total(str(names[-1])):
            if _sums_the_others(entries.along(axis) == len(names) - 1, entries.along(1 - axis), entries):
                found[axis] = [len(names) - 1]
            request.note(f"{word} {names[-1]!r} {'left out' if found[axis] else 'is not the sum, so a player'}")
    return found


def _sums_the_others(last: Mask, across: Index, entries: Entries) -> bool:
    """To within the rounding of printed figures."""
    count, numerators = int(across.max(initial=0)) + 1, entries.values.numerators
    totals, sums = (sum_by(across[part], numerators[part], count).astype(object) for part in (last, ~last))
    stated = np.bincount(across[last], minlength=count) > 0
    return bool(stated.any() and (abs(totals - sums)[stated] * 50 <= abs(totals)[stated]).all())


def _without(entries: Entries, rows: Labels, columns: Labels, gone: list[list[int]]) -> tuple[Entries, Labels, Labels]:
    """The matrix without the rows and the columns at these places."""
    if not any(gone):
        return entries, rows, columns
    kept = entries.take(np.flatnonzero(~np.isin(entries.rows, gone[0]) & ~np.isin(entries.columns, gone[1])))
    row, column = (kept.along(axis) - np.searchsorted(gone[axis], kept.along(axis)) for axis in (0, 1))
    rows = [label for at, label in enumerate(rows) if at not in gone[0]]
    columns = [label for at, label in enumerate(columns) if at not in gone[1]]
    return replace(kept, rows=row, columns=column), rows, columns
