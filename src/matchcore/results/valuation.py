"""The answer to "what does this coalition earn?"."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from fractions import Fraction
from typing import Any, Generic, Literal, TypeVar

from matchcore.exact import Index, Vector, text
from matchcore.market import Game, PerPlayer, Player
from matchcore.proof import saved
from matchcore.proof.certificates import Cases, Cover, NearnessCertificate, OptimizationCertificate, RangesCertificate
from matchcore.proof.rows import Anyone, CloseCall, Contract, Departure, Edit, Estimate, PayoffChange, RuleName, SearchBounds, Verdict
from matchcore.results.base import Result
from matchcore.results.parts import Pairs


@dataclass(frozen=True)
class Valuation(Result):
    """ν(S), and a matching that earns it. `coalition` is None for all players."""

    kind = "value"

    value: Fraction
    coalition: tuple[Player, ...] | None
    matching: Pairs
    certificate: Cover = field(repr=False, compare=False)  # of the coalition's own graph, numbered anew from 0
