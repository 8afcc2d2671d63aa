"""What all results share."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar, TypeVar

from matchcore.hooks import conveniences
from matchcore.market import Game
from matchcore.proof.kinds import checked
from matchcore.proof.refusals import watcher
from matchcore.results.forms import saved_form
from matchcore.results.tables import Table, tables_of
from matchcore.work import progress


@dataclass(frozen=True)
class Result:
    """An answer about one game. The names of a result's fields are the names of its JSON fields."""

    kind: ClassVar[str]  # names the class in a saved file

    game: Game = field(repr=False)

    @property
    def proved(self) -> bool:
        """Whether the certificate proves every claim."""
        return not self.unproved

    @cached_property
    def unproved(self) -> tuple[str, ...]:
        """The fields that are taken on trust. The first use checks the proof, unless that has been done."""
        return unproved_of(saved_form(self))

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

    def to_text(self, currency: str | None = None) -> str:
        """The result in words, as the command line prints it.

        Amounts carry the sign `currency`: by default the game's own, and none if it is "".

        >>> import matchcore as mc
        >>> mc.solve(mc.Game([("a", "b", 5)])).to_text("€").splitlines()[-1]
        '  b        €2.50  a'
        """
        return conveniences().result_text(self, currency)


R = TypeVar("R", bound=Result)


def verified(result: R) -> R:
    """The result, once the checker has passed it. Every answer goes through here."""
    vars(result)["unproved"] = unproved_of(saved_form(result))
    return result


def unproved_of(form: object) -> tuple[str, ...]:
    """`proof.kinds.checked`, with progress and the time limit."""
    token = watcher.set(progress)
    try:
        return checked(form)
    finally:
        watcher.reset(token)
