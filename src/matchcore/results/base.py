"""What all results share."""

from dataclasses import dataclass, field
from typing import ClassVar

from matchcore.errors import InputError
from matchcore.game import Game


@dataclass(frozen=True)
class Result:
    """An answer about one game. The names of a result's fields are the names of its JSON fields."""

    kind: ClassVar[str]  # names the class in a saved file

    game: Game = field(repr=False)

    def check_proof(self) -> None:
        """Raise `ProofError` unless the certificate proves each claim. Only `matchcore.proof` may be used for it."""
        raise NotImplementedError


def verify(result: Result) -> bool:
    """Check a result's certificate in exact arithmetic, with no solver. Returns True or raises `ProofError`."""
    if not isinstance(result, Result):
        raise InputError(f"verify takes a result of matchcore, not a {type(result).__name__}.")
    result.check_proof()
    return True
