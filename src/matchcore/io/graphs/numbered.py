"""What the formats share that number their players: Pajek, Matrix Market, DIMACS, METIS and their like."""

import json
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from matchcore.errors import InputError, option
from matchcore.exact import Index, Vector
from matchcore.io.draft import Draft, Request, locator
from matchcore.io.graphs.decimals import fractional_edges, restored
from matchcore.io.limits import check_declared
from matchcore.io.matrices import Entries
from matchcore.io.numerals import exact_vector, ones, patched, read_vector
from matchcore.io.spelling import is_infinite, which
from matchcore.io.tables.delimited import cells_of
from matchcore.kernel.text import MARKED, OTHER, Mask, TextGrid, Texts
from matchcore.market import DEFAULT_CAPACITY, Game, Listing, Locate, OrderedNames, among

# These formats have no place for a name or capacity, so we keep them in comments: number, capacity, name.
_PLAYER = re.compile(rb'(?<![^\r\n])[%c] matchcore player (\d{1,9}) (\d{1,10}) ("(?:[^"\\\r\n]|\\.)*+")')
# Likewise a weight that is no decimal: the two players, and the fraction.
_WEIGHT = re.compile(rb"(?<![^\r\n])[%c] matchcore weight (\d{1,9}) (\d{1,9}) (\d+/\d+)")


@dataclass(frozen=True)
class Lines:
    """Some rows of a file that is split into words."""

    name: str
    grid: TextGrid
    rows: Index

    @staticmethod
    def of(content: bytes, name: str, marks: str, separator: str = " ", first_line: int = 1) -> "Lines":
        grid = cells_of(content, name, separator, quotes=False, marks=marks, first_line=first_line)
        return Lines(name, grid, np.flatnonzero(grid.flags & MARKED == 0))

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, part: slice | Index | Mask) -> "Lines":
        return replace(self, rows=self.rows[part])

    @property
    def locate(self) -> Locate:
        lines, rows = self.grid.lines, self.rows
        return locator(self.name, "line", lambda entry: lines[rows[entry]])

    @property
    def widths(self) -> Index:
        return self.grid.widths[self.rows]

    def words(self, at: int) -> list[str]:
        return self.grid.row(self.rows[at])

    def column(self, column: int) -> Texts:
        return self.grid.column(self.rows, column)

    def all_words(self) -> tuple[Texts, Index]:
        """The words of all rows as one run, and the row of each."""
        widths = self.widths
        row = np.repeat(np.arange(len(self), dtype=np.int32), widths)
        shifts = self.grid.firsts[self.rows] - (np.cumsum(widths) - widths)
        return self.grid.cells.take(np.arange(len(row)) + shifts[row]), row

    def players(self, column: int, count: int, first: int = 1) -> Index:
        return player_numbers(self.column(column), count, self.locate, first)

    def numbers(self, column: int, what: str = "weight") -> Vector:
        return read_vector(self.column(column), self.locate, what)

    def weights_or_one(self, column: int, given: Mask) -> Vector:
        """The numbers in this column of the rows that give one, and 1 for the others."""
        return _weights_or(ones, self.column(column), given, self.locate)

    def weights(self, column: int, request: Request) -> Vector:
        """The numbers in this column, the last; or in the one that the request gives; or 1 if no row has any."""
        if request.weight == "none" or (request.weight is None and self.widths.max(initial=0) <= column):
            return unweighted(len(self), request)
        if request.weight is not None:
            if not re.fullmatch(r"\d{1,4}", str(request.weight)) or int(request.weight) <= column:
                raise InputError(
                    f"{self.name} has no named columns. Give {option('weight')} a position, {column + 1} or more."
                )
            column = int(request.weight) - 1
        elif self.widths.max() > column + 1:
            raise InputError(
                f"{self.locate([int(self.widths.argmax())])} has more than one number after its players. "
                f"Choose with {option('weight')}, by position, like {option('weight', column + 1)}."
            )
        return self.numbers(column)

    def refuse(self, wrong: Mask, fault: str) -> None:
        """Refuses the first of the wrong rows, if there is one."""
        if wrong.any():
            raise InputError(f"{self.locate([int(wrong.argmax())])}{fault}")

    def expect(self, declared: int, things: str) -> None:
        if declared != len(self):
            raise miscounted(self.name, declared, len(self), things)


def miscounted(name: str, declared: int, listed: int, things: str) -> InputError:
    return InputError(f"{name} declares {declared:,} {things} and lists {listed:,}. Check that it is whole.")


def unweighted(count: int, request: Request) -> Vector:
    request.refuse_unweighted("The game's file")
    request.note("no weights, so each edge weighs 1")
    return ones(count)


def listed_matrix(lines: Lines, shape: tuple[int, int], request: Request) -> Entries:
    """All entries of a matrix, row after row, however they are wrapped."""
    count = shape[0] * shape[1]
    return listed_entries(lines, count, lambda: np.divmod(np.arange(count), max(shape[1], 1)), request)


def listed_entries(lines: Lines, count: int, places: Callable[[], Sequence[Index]], request: Request) -> Entries:
    """The words of the lines as entries. Their rows and columns are made only once the count is known to be true."""
    if (listed := int(lines.widths.sum())) != count:
        raise InputError(f"{lines.name} needs {count:,} entries and lists {listed:,}. Check that it is whole.")
    (rows, columns), (words, line) = places(), lines.all_words()
    return entries_at(rows, columns, words, lines[line], request)


def entries_at(rows: Index, columns: Index, words: Texts, lines: Lines, request: Request) -> Entries:
    """One entry for each word and line. An infinite one forbids its pair, and becomes 0."""
    infinite = which(words, is_infinite)
    request.note_count(int(infinite.sum()), "infinite cell", "taken as no edge")
    return Entries(rows, columns, _weights_or(Vector.zeros, words, ~infinite, lines.locate), lines.locate)


def _weights_or(filler: Callable[[int], Vector], words: Texts, given: Mask, locate: Locate) -> Vector:
    if given.all():
        return read_vector(words, locate, "weight")
    places = np.flatnonzero(given)
    return patched(filler(len(words)), places, read_vector(words.take(places), among(locate, places), "weight"))


def player_numbers(words: Texts, count: int, locate: Locate, first: int = 1) -> Index:
    """The players that the words number, counted from 0."""
    numerators, denominators, forms = words.ratios()
    last = first + count - 1
    wrong = (forms == OTHER) | (denominators != 1) | (numerators < first) | (numerators > last)
    if wrong.any():
        at = int(wrong.argmax())
        raise InputError(f"{locate([at])}: {words[at]!r:.40} is no number from {first} to {last}. Correct it.")
    return (numerators - first).astype(np.int32)


def count_of(word: str, where: str) -> int:
    if not (word.isascii() and word.isdigit()):
        raise InputError(f"{where}: {word!r:.40} should be a count. Write a whole number.")
    return int(word) if len(word) < 100 else 10**100


def declared_players(word: str, content: bytes, where: str) -> int:
    count = count_of(word, where)
    check_declared(count, len(content), where)
    return count


def numerals(count: int) -> list[str]:
    return OrderedNames(map(str, range(1, count + 1)))


def no_columns(name: str, request: Request) -> None:
    if request.weight is not None:
        raise InputError(f"{name} has one weight an edge, and no columns to choose from. Leave out {option('weight')}.")


def comments(game: Game, mark: str, keeps_names: bool | None = None) -> Iterator[str]:
    """What the file would not otherwise keep: unusual capacities, names, and weights that are no decimals.

    `keeps_names` says whether its labels do. Without labels, it keeps only the names that are their players' numbers.
    """
    for number, (name, capacity) in enumerate(zip(game.names, game.graph.capacity.tolist(), strict=True), 1):
        if capacity != DEFAULT_CAPACITY or not (name == str(number) if keeps_names is None else keeps_names):
            yield f"{mark} matchcore player {number} {capacity} {json.dumps(name)}"
    for edge in fractional_edges(game):
        yield f"{mark} matchcore weight {edge.one + 1} {edge.other + 1} {edge.exact}"


def with_comments(draft: Draft, content: bytes, request: Request) -> Draft:
    """The draft with what `comments` wrote."""
    if b" matchcore weight " in content and request.weight is None:
        draft = replace(draft, listing=_with_fractions(draft, content, request))
    if b" matchcore player " not in content:
        return draft
    names = list(draft.listing.players)
    capacities = [DEFAULT_CAPACITY] * len(names)
    for comment in _PLAYER.finditer(content):
        try:
            player = range(-1, len(names))[int(comment[1]) or len(names) + 1]
            names[player], capacities[player] = json.loads(comment[3]), int(comment[2])
        except (IndexError, ValueError):
            raise InputError(f"{draft.name}: {comment[0].decode()!r:.80} fits no player. Correct it.") from None
    listing = replace(draft.listing, players=names)
    return replace(draft, listing=listing, capacity=dict(zip(names, capacities, strict=True)))


def _with_fractions(draft: Draft, content: bytes, request: Request) -> Listing:
    listing = draft.listing
    saved = {(int(comment[1]) - 1, int(comment[2]) - 1): comment[3].decode() for comment in _WEIGHT.finditer(content)}
    pairs = zip(*np.sort((listing.one, listing.other), axis=0).tolist(), strict=True)
    found = {at: saved[pair] for at, pair in enumerate(pairs) if pair in saved}
    exact = exact_vector(list(found.values()), draft.name)
    return replace(listing, weights=restored(listing.weights, np.array(list(found), dtype=np.int64), exact, request))
