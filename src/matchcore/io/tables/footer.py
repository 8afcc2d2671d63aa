"""The rows among a list of edges that are no edges: totals, units and remarks."""

from fractions import Fraction

from matchcore.exact import Index, Vector, text
from matchcore.io.columns import ColumnSample, Ends
from matchcore.io.draft import Request
from matchcore.io.headings import names_total
from matchcore.io.incomplete import incomplete
from matchcore.io.numerals import read_vector
from matchcore.io.spelling import is_number, spelled
from matchcore.io.tables.sheet import Sheet
from matchcore.kernel.text import Texts
from matchcore.market import Listing

_FILLERS = ("-", "--", "–", "—", "all")


def ends_in_total(sheet: Sheet, body: Index, ends: Ends, weights: Vector, request: Request) -> bool:
    """Whether the last row is like "Total,-,13". It must be the sum, since a firm may well be called Total."""
    names = [sheet.grid.column(body[-1:], end.position)[0] for end in ends]
    last = weights[len(weights) - 1] if any(map(names_total, names)) else Fraction(0)
    if not last or not _is_about(last, weights.total() - last):
        return False
    if all(names_total(name) or name.lower() in _FILLERS for name in names):
        sheet.note_left_out([body[-1]], "total", request)
        return True
    request.note(f"{names[0]}–{names[1]} read as an edge, though its weight is the total of the others")
    return False


def explain_unnamed(
    sheet: Sheet, rows: list[int], body: Index, weight: ColumnSample | None, listing: Listing, request: Request
) -> list[int]:
    """Notes the rows without two players that are totals, units or remarks, and returns the others."""
    known = set(listing.players) if rows else set()
    summed = listing.weights.total() if rows else Fraction(0)
    found: dict[str, list[int]] = {"total": [], "unit row": [], "remark": []}
    unexplained = []
    for row in rows:
        cells = sheet.grid.row(row)
        words = [cell for cell in cells if cell and not is_number(cell)]
        has_number = len(words) < len(cells) - cells.count("")
        # A subtotal below its edges need not be the sum of all. Any other total must be.
        labelled = any(map(names_total, words))
        only_number = [cell for cell in cells if cell] == _cell_in(cells, weight)
        # Beside quantities, the limits may have a unit too.
        are_units = words == _cell_in(cells, weight) or (request.quantities is not None and not any(cells[:2]))
        if known.intersection(words):
            unexplained.append(row)
        elif (labelled and row > body[0]) or ((labelled or only_number) and _agrees(sheet, row, weight, summed)):
            found["total"].append(row)
        elif row < body[0] and not has_number and not cells[0] and are_units:
            found["unit row"].append(row)
        elif row > body[-1] and not has_number and len(words) == 1 and " " in words[0]:
            found["remark"].append(row)
        else:
            unexplained.append(row)
        if unexplained and not request.skip_incomplete:
            raise incomplete(sheet.place(row))
    for thing, its_rows in found.items():
        sheet.note_left_out(its_rows, thing, request)
    if found["total"] and _agrees(sheet, found["total"][-1], weight, summed) is False:
        request.note(f"the weights sum to {text(summed)}, not to the total in {sheet.line(found['total'][-1])}")
    return unexplained


def _cell_in(cells: list[str], column: ColumnSample | None) -> list[str]:
    return [] if column is None else cells[column.position : column.position + 1]


def _agrees(sheet: Sheet, row: int, weight: ColumnSample | None, summed: Fraction) -> bool | None:
    """Whether the row states the sum of the weights, under either decimal mark; None if it states no number."""
    number = spelled("".join(_cell_in(sheet.grid.row(row), weight)))
    if number is None:
        return None
    texts = Texts.of([plain for plain in (number.by_point, number.by_comma) if plain])
    return any(_is_about(stated, summed) for stated in read_vector(texts, lambda _: sheet.place(row)))


def _is_about(stated: Fraction, total: Fraction) -> bool:
    return abs(stated - total) * 10**12 <= abs(stated)  # a spreadsheet sums in floating point
