"""From the saved form of a result, which the checker has read, to the class that the library hands out."""

from collections.abc import Hashable
from dataclasses import fields
from typing import Any

from matchcore.market import Game, PerPlayer, game_read_as
from matchcore.results.base import Result
from matchcore.results.comparison import Comparison, Departures
from matchcore.results.explanation import Explanation, VerdictExplanation
from matchcore.results.finding import Finding, PaperFinding
from matchcore.results.flows import Flows
from matchcore.results.forms import Convert, Direction, converter, field_converter
from matchcore.results.optimization import Optimization
from matchcore.results.parts import Contracts, Pairs, Transfers
from matchcore.results.polytope import Polytope
from matchcore.results.ranges import Ranges
from matchcore.results.remedy import Remedy
from matchcore.results.solution import Solution
from matchcore.results.tables import Part
from matchcore.results.valuation import Valuation

_CLASSES = (Finding, PaperFinding, Departures, Explanation, VerdictExplanation, Optimization, Ranges, Solution)
KINDS: dict[str, type[Result]] = {each.kind: each for each in (*_CLASSES, Valuation, Polytope, Comparison, Remedy)}


def result_of(form: Any, outer: Game | None = None) -> Result:
    game = outer if outer is not None and outer.graph is form.game.graph else game_read_as(form.game)
    result: Result = converter(KINDS[form.kind], _OPENING)(form._replace(game=game), game)
    return result


def _record(kind: type) -> Convert:
    parts = {each.name: each.type for each in fields(kind) if isinstance(each.default, Part)}
    own = field_converter({each.name: each.type for each in fields(kind) if each.name not in parts}, _OPENING)

    def convert(form: Any, game: Game) -> Any:
        if issubclass(kind, Result) and (form.game is not game or form.kind != kind.kind):
            return result_of(form, game)
        gathered = {name: converter(part, _OPENING)(form, game) for name, part in parts.items()}
        return form if type(form) is kind else kind(**own(form, game), **gathered)

    return convert


_OPENING = Direction(
    {
        tuple[Hashable, ...]: lambda players, game: (
            players if isinstance(players, tuple) else game.parties.labels(players)
        ),
        Pairs: lambda edges, game: Pairs(game, edges),
        Flows: lambda trade, game: Flows(game, trade),
        PerPlayer: lambda amounts, game: PerPlayer(game.parties, amounts),
        Contracts: lambda signed, game: Contracts(Pairs(game, signed.pairs), *signed[1:]),
        Transfers: lambda paid, game: Transfers(game.parties, *paid),
    },
    _record,
)
