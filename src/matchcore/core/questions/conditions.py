"""Side conditions on payoffs, from text such as "Lyon + 2*Nice >= 500"."""

import re
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any

from matchcore.errors import InputError
from matchcore.exact import exact
from matchcore.market import Game
from matchcore.results import Condition

_RELATIONS = {"<=": "<=", "≤": "<=", ">=": ">=", "≥": ">=", "==": "=", "=": "="}
_RELATION = re.compile("|".join(_RELATIONS))
_NUMBER = r"(?:[0-9]+/[0-9]+|(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)"
_TERM_END = re.compile(r"(?=[-+<>=≤≥])|\Z")
_FACTOR = re.compile(rf"({_NUMBER})\s*\*\s*")
_CONSTANT = re.compile(rf"({_NUMBER})\s*(?:{_TERM_END.pattern})")
_SIGN = re.compile(r"\s*([-+]?)\s*")
_QUOTED = re.compile(r"""(?:"([^"]*)"|'([^']*)')\s*""")
_FORM = 'Write it like "A >= 500" or "A + 2*B <= C", with quotes around a name that could be misread.'


def conditions_of(game: Game, given: Iterable[str | Condition] | str | Condition) -> tuple[Condition, ...]:
    """The conditions with exact numbers, and with the game's own players."""
    if isinstance(given, Mapping) or not isinstance(given, Iterable | Condition):
        raise InputError(f"Give the conditions as a list, not a {type(given).__name__}. {_FORM}")
    found: list[Condition] = []
    longest = max(map(len, game.names))
    for condition in [given] if isinstance(given, str | Condition) else given:
        if not isinstance(condition, str | Condition):
            raise InputError(f"{condition!r} is not a condition. {_FORM}")
        try:
            found += parse_text(game, condition, longest) if isinstance(condition, str) else [_checked(game, condition)]
        except InputError as error:
            shown = repr(condition) if isinstance(condition, str) else f"number {len(found) + 1}"
            raise type(error)(f"The condition {shown[:200]}: {error}") from None
    return tuple(found)


def parse_text(game: Game, text: str, longest_name: int) -> list[Condition]:
    """One condition for each relation in the text, so two for "1 <= A <= 2"."""
    return [_checked(game, part) for part in _ConditionReader(game, text, longest_name).conditions()]


def _checked(game: Game, condition: Condition) -> Condition:
    given: Any = condition.coefficients
    if not hasattr(given, "items"):
        raise InputError("Its coefficients must map players to numbers.")
    factors: dict[int, Fraction] = {}
    for player, factor in given.items():
        place = int(game.locate([player])[0])
        factors[place] = factors.get(place, 0) + exact(factor)
    low, high = (None if end is None else exact(end) for end in (condition.at_least, condition.at_most))
    if not any(factors.values()):
        raise InputError(f"It bounds nobody's payoff. {_FORM}")
    if low is None and high is None:
        raise InputError("It has no bound. Give at_least, at_most or both.")
    if low is not None and high is not None and low > high:
        raise InputError("Its lower bound is above its upper bound. Swap them.")
    return Condition({game.players[place]: factors[place] for place in factors if factors[place]}, low, high)


class _ConditionReader:
    """Reads sums of terms joined by relations. A sum maps names, and None for the constant, to their factors.

    The longest name that fits is taken, so names may hold spaces and signs. Where a player's name is a number, it
    means that player before the first relation, and the number after it.
    """

    def __init__(self, game: Game, text: str, longest_name: int) -> None:
        self.names, self.text, self.at, self.longest = game.positions, text, 0, longest_name
        self.role = game.role

    def conditions(self) -> Iterator[Condition]:
        left = self._sum(names_first=True)
        if self.at == len(self.text):
            raise InputError(f"It has no >=, <= or =. {_FORM}")
        while self.at < len(self.text):
            if self.text[self.at] in "<>" and not _RELATION.match(self.text, self.at):
                raise InputError("A strict bound may leave no best point. Use <= or >=.")
            relation = self._take(_RELATION)
            if relation is None:
                raise InputError(f"It cannot be read from {self.text[self.at :][:30]!r} on. {_FORM}")
            right = self._sum(names_first=False)
            yield _related(left, _RELATIONS[relation[0]], right)
            left = right

    def _take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if match := pattern.match(self.text, self.at):
            self.at = match.end()
        return match

    def _sum(self, names_first: bool) -> dict[str | None, Fraction]:
        terms: dict[str | None, Fraction] = {}
        while not terms or self.text.startswith(("+", "-"), self.at):
            sign = self._take(_SIGN)
            name, factor = self._term(names_first)
            terms[name] = terms.get(name, 0) + (-factor if sign and sign[1] == "-" else factor)
        return terms

    def _term(self, names_first: bool) -> tuple[str | None, Fraction]:
        if (names_first or not _CONSTANT.match(self.text, self.at)) and (name := self._name()) is not None:
            return name, Fraction(1)
        if constant := self._take(_CONSTANT):
            return None, exact(constant[1])
        if (factor := self._take(_FACTOR)) and (name := self._name()) is not None:
            return name, exact(factor[1])
        if unknown := _TERM_END.split(self.text[self.at :], maxsplit=1)[0].strip():
            raise InputError(f"The game has no {self.role} {unknown[:60]!r}. {_FORM}")
        raise InputError(f"A player or a number is missing. {_FORM}")

    def _name(self) -> str | None:
        if (quoted := _QUOTED.match(self.text, self.at)) and (name := quoted[1] or quoted[2] or "") in self.names:
            self.at = quoted.end()
            return name
        found, start = None, self.at
        for end in _TERM_END.finditer(self.text, start):
            written = self.text[start : end.start()].rstrip()
            if len(written) > self.longest:
                break
            if written and written in self.names:
                found, self.at = written, end.start()
        return found


def _related(left: Mapping[str | None, Fraction], relation: str, right: Mapping[str | None, Fraction]) -> Condition:
    if set(left) == {None}:
        left, relation, right = right, {"<=": ">=", ">=": "<=", "=": "="}[relation], left
    factors = {name: Fraction(left.get(name, 0) - right.get(name, 0)) for name in (*left, *right)}
    bound = -factors.pop(None, Fraction(0))
    named: dict[Any, Fraction] = factors
    return Condition(named, None if relation == "<=" else bound, None if relation == ">=" else bound)
