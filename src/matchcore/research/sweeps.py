"""Run a function over many games: count its outcomes, or find where a claim fails."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator
from concurrent.futures import Executor
from contextlib import closing, contextmanager, nullcontext
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from typing import Any

from matchcore.errors import InputError
from matchcore.files import PathLike
from matchcore.market import Game, counted
from matchcore.research.dispatch import Dispatch
from matchcore.research.journal import Journal
from matchcore.research.outcomes import ClaimFunction, Tally, answer_of, in_time, judged, measured
from matchcore.research.shrinking import shrunk
from matchcore.research.source_text import as_python
from matchcore.research.sources import Chunk, Games, games_from
from matchcore.work import limited_to


@dataclass(frozen=True)
class Search:
    """How far a claim holds: in `held` games, with `skipped` more where it did not apply.

    `found` is the first game where it fails, and `counterexample` is that game made minimal; or both are None.
    """

    held: int
    skipped: int
    counterexample: Game | None = None
    found: Game | None = field(default=None, repr=False)

    def __str__(self) -> str:
        skipped = f", and does not apply to {self.skipped:,}" if self.skipped else ""
        games = counted(self.held, "game")
        if self.counterexample is not None:
            return (
                f"# The claim fails on this game. Before the first failure it holds in {games}{skipped}.\n"
                f"import matchcore as mc\ngame = {as_python(self.counterexample)}"
            )
        if not self.held:
            return f"Nothing was tested: the claim returned None for every game ({self.skipped:,})."
        return f"No counterexample: the claim holds in {games}{skipped}."


def sweep(
    measure: Callable[[Game], Hashable],
    games: Iterable[Game],
    *,
    executor: Executor | None = None,
    workers: int | None = None,
    checkpoint: PathLike | None = None,
    time_limit: float | None = None,
) -> Counter[Any]:
    """How many games give each outcome of `measure`: a number, a text, None, or a tuple of these.

    The work runs on `workers` local processes (one a core by default; with 1, in this process), or on `executor`.
    Finished chunks are added to the file `checkpoint`, from which the same call resumes. None of the three changes
    the result. After `time_limit` seconds it raises `LimitError`, though not during a call of `measure`.

    >>> from matchcore.research import small_games
    >>> sweep(lambda game: len(game.edges), small_games(3), workers=1)
    Counter({2: 6, 3: 4})
    """
    source, counts = games_from(games), Tally()
    with limited_to(time_limit), _running("sweep", measure, source, executor, workers, checkpoint) as tallies:
        for _, tally in tallies:
            counts.update(tally)
    _require_all(counts, source, checkpoint)
    return counts


def search(
    claim: ClaimFunction,
    games: Iterable[Game],
    *,
    shrink: bool = True,
    executor: Executor | None = None,
    workers: int | None = None,
    checkpoint: PathLike | None = None,
    time_limit: float | None = None,
) -> Search:
    """The first of the games for which `claim` returns False, shrunk until no single step makes it simpler.

    `claim` returns True, False, or None where it does not apply. Shrinking keeps to the capacities, weights,
    connectedness, family and verdict that `games` were chosen with. The other options are those of `sweep`.

    >>> from matchcore.research import small_games
    >>> search(lambda game: len(game.edges) < len(game.players), small_games(range(2, 6)), workers=1).counterexample
    <Game: 3 players, 3 edges, capacity 1>
    """
    source, counts, found = games_from(games), Tally(), None
    with limited_to(time_limit):
        with _running("search", claim, source, executor, workers, checkpoint) as tallies:
            for chunk, tally in tallies:
                counts.update(tally)
                if tally[False]:
                    found = next(islice(in_time(chunk()), tally.total() - 1, None), None)
                    break
        if not counts[False]:
            _require_all(counts, source, checkpoint)
            return Search(counts[True], counts[None])
        if found is None or answer_of(claim, found) is not False:
            raise InputError(
                "The claim failed on a game once, but not when asked again. "
                "Seed any randomness in it, and delete a checkpoint made before it changed."
            )
        return Search(counts[True], counts[None], shrunk(claim, found, source.scope(found)) if shrink else found, found)


@contextmanager
def _running(
    kind: str,
    function: Callable[[Game], Any],
    games: Games,
    executor: Executor | None,
    workers: int | None,
    checkpoint: PathLike | None,
) -> Iterator[Iterator[tuple[Chunk, Tally]]]:
    if not callable(function):
        raise InputError(f"{kind} takes a function of a game first, not a {type(function).__name__}.")
    if executor is not None and not isinstance(executor, Executor):
        raise InputError("Give a concurrent.futures.Executor. For a Dask client, that is client.get_executor().")
    task = partial(judged if kind == "search" else measured, function)
    with (
        nullcontext() if checkpoint is None else closing(Journal(checkpoint, kind, function, games)) as journal,
        Dispatch(task, games, executor, workers, journal) as dispatch,
    ):
        yield dispatch.tallies()


def _require_all(counts: Tally, games: Games, checkpoint: PathLike | None) -> None:
    if counts.total() != games.count:
        mismatch = f"{counts.total():,} outcomes for {games.count:,} games"
        if checkpoint is None:
            raise RuntimeError(f"The sweep gave {mismatch}.")
        raise InputError(f"{checkpoint} gives {mismatch}, so it was altered. Delete it and run again.")
