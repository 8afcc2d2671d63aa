"""What all results share."""

from dataclasses import dataclass, field
from typing import Any, ClassVar

from matchcore.errors import InputError
from matchcore.hooks import conveniences
from matchcore.market import Game
from matchcore.results.tables import Table, tables_of


@dataclass(frozen=True)
class Result:
    """An answer about one game. The names of a result's fields are the names of its JSON fields."""

    kind: ClassVar[str]  # names the class in a saved file

    game: Game = field(repr=False)

    def check_proof(self) -> None:
        """Raise `ProofError` unless the certificate proves each claim. Only `matchcore.proof` may be used for it."""
        raise NotImplementedError

    def tables(self) -> list[Table]:
        """Internal: the sheets of this result's workbook. The first is its CSV and its default frame."""
        return tables_of(self)

    def to_frame(self, table: str | None = None, *, library: str = "pandas", exact: bool = True) -> Any:
        """One of the result's tables as a frame of `library`, "pandas" or "polars". By default, its main table.

        A solution has "players", "matching" and "summary". Numbers are `Fraction`s, or floats with `exact=False`.

        >>> import matchcore as mc
        >>> mc.solve(mc.Game([("a", "b", 5)])).to_frame()
          player payoff
        0      a    5/2
        1      b    5/2
        """
        return conveniences().result_frame(self, table, library, exact)

    def _repr_html_(self) -> str:
        return conveniences().result_html(self)

    def __str__(self) -> str:
        """The result in words, as the command line prints it."""
        return conveniences().result_text(self)


def verify(result: Result) -> bool:
    """Check a result's certificate in exact arithmetic, with no solver. Returns True or raises `ProofError`."""
    if not isinstance(result, Result):
        raise InputError(f"verify takes a result of matchcore, not a {type(result).__name__}.")
    result.check_proof()
    return True
