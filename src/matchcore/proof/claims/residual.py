"""An undirected network that flows are sent through, and whose nodes can be merged."""

from collections import defaultdict
from collections.abc import Iterable

Step = tuple[int, int, int]  # from, to, and an amount


class ResidualNetwork:
    """`room` is what is left in each direction.

    A flow between two nodes that then merge is a circulation. It changes no cut, so it stays, and spares the next flow
    along a long cycle the way round.
    """

    def __init__(self) -> None:
        self.room: dict[int, dict[int, int]] = defaultdict(dict)

    def widen(self, first: int, second: int, forth: int, back: int) -> None:
        room = self.room
        room[first][second] = room[first].get(second, 0) + forth
        room[second][first] = room[second].get(first, 0) + back

    def send(self, steps: Iterable[Step]) -> None:
        room = self.room
        for here, there, amount in steps:
            room[here][there] -= amount
            room[there][here] += amount

    def take_back(self, steps: Iterable[Step]) -> None:
        self.send((there, here, amount) for here, there, amount in steps)

    def merge(self, gone: int, kept: int) -> None:
        for other, forth in self.room.pop(gone).items():
            back = self.room[other].pop(gone)
            if other != kept:
                self.widen(kept, other, forth, back)
