"""A text file of side conditions, one to a line."""

from matchcore.core.questions.conditions import parse_text
from matchcore.errors import InputError
from matchcore.files import PathLike
from matchcore.io.source import load
from matchcore.market import Game, require_game
from matchcore.results import Condition


def read_conditions(path: PathLike, game: Game, *, encoding: str | None = None) -> list[Condition]:
    """The conditions in a text file, for `optimize`. Each line is one, like "A + 2*B <= C".

    Blank lines are skipped, and so are comments: lines that start with a # and a space.
    """
    require_game(game)
    source = load(path)
    if source.is_workbook:
        raise InputError(f"{source.name} is a workbook. Give a text file with a condition on each line.")
    found: list[Condition] = []
    longest_name = max(map(len, game.parties.names))
    for number, line in enumerate(source.utf8(encoding).decode().splitlines(), 1):
        if line.split()[:1] not in ([], ["#"]):
            try:
                found += parse_text(game.parties, line.strip(), longest_name)
            except InputError as error:
                raise type(error)(f"{source.name}, line {number}: {error}") from None
    if not found:
        raise InputError(f'{source.name} holds no condition. Write one on each line, like "A >= 500".')
    return found
