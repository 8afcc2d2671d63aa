"""What a question asks of any model's core, and what it gets back."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from fractions import Fraction

from matchcore.exact import Index, Vector
from matchcore.lp import Model, Optimum
from matchcore.proof.certificates import Cover, Floor, Stability, SubsidyProof


class PayoffProgram(ABC):
    """`model` holds the columns `payoffs` inside the core. Add any costs, rows and columns, then `solve`."""

    model: Model
    payoffs: Index
    earners: Index  # all other parties get 0 at every core point
    matching: Index  # a best one
    value: Fraction  # ν(N)
    subsidy: SubsidyProof | None  # with one, the core stands for the stable splits of ν(N) and its amount

    @abstractmethod
    def solve(self) -> "CorePoint":
        """Solve exactly, with whatever rows or columns of the core that takes."""

    @abstractmethod
    def cover(self, values: Vector) -> Stability:
        """What shows that the payoffs of a solution are stable."""

    def ceilings(self, *proofs: object) -> tuple[Cover, ...] | None:
        """The covers that these proofs and all cases so far refer to, if those are cases over parties."""
        return None

    @property
    def subsidy_amount(self) -> Fraction | None:
        return None if self.subsidy is None else self.subsidy.amount

    def minimize(self, direction: Vector) -> "CorePoint":
        self.model.set_costs(self.payoffs, direction)
        return self.solve()


@dataclass(frozen=True, eq=False)
class CorePoint:
    """A solution of a `PayoffProgram`. `floor` bounds direction·p on the whole core, also if it is infeasible."""

    program: PayoffProgram
    optimum: Optimum
    direction: Vector
    floor: Floor

    @property
    def payoffs(self) -> Vector:
        return self.optimum.values.take(self.program.payoffs).reduced()

    @property
    def cover(self) -> Stability:
        return self.program.cover(self.optimum.values)
