"""A game as the Python that rebuilds it."""

from fractions import Fraction

from matchcore.errors import InputError
from matchcore.exact import text
from matchcore.market import Game, Player

_LINE = 100


def as_python(game: Game) -> str:
    """An expression that rebuilds the game after `import matchcore as mc`. Labels other than integers become names.

    >>> print(as_python(Game([("a", "b", 0.5)], capacity=1)))
    mc.Game([('a', 'b', '0.5')], capacity=1)
    """
    if game.supply is not None:
        raise InputError("A game with quantities is not written as Python. Write it as JSON.")
    edges = ", ".join(f"({_label(one)}, {_label(other)}, {_number(weight)})" for one, other, weight in game.edges)
    capacities = set(game.capacity.values())
    each = ", ".join(f"{_label(player)}: {capacity}" for player, capacity in game.capacity.items())
    arguments = [f"[{edges}]", f"capacity={capacities.pop()}" if len(capacities) == 1 else f"capacity={{{each}}}"]
    partnered = {player for edge in game.edges for player in edge[:2]}
    if alone := [player for player in game.players if player not in partnered]:
        arguments.append(f"players=[{', '.join(map(_label, alone))}]")
    line = f"mc.Game({', '.join(arguments)})"
    return line if len(line) <= _LINE else "mc.Game(\n" + "".join(f"    {argument},\n" for argument in arguments) + ")"


def _label(player: Player) -> str:
    return repr(player if type(player) is int else str(player))


def _number(number: Fraction) -> str:
    return text(number) if number.denominator == 1 else repr(text(number))
